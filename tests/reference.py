"""Plain double-precision decoders that the kernels are tested against. Slow on purpose."""

import functools
import itertools

import numpy as np

BPSK = np.array([1, -1], complex)
QPSK = np.array([1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j]) / np.sqrt(2)


def normalise(p):
    return p / p.sum(axis=-1, keepdims=True)


def evidence(y, h_a, h_b, noise_var, points_a=QPSK, points_b=BPSK):
    """Equations 4 and 5 of Zhang and Cai: one row per symbol, one column per label (a, b)."""
    h_a, h_b = (np.broadcast_to(h, y.shape)[:, None] for h in (h_a, h_b))
    x_a, x_b = np.array(list(itertools.product(points_a, points_b))).T
    metric = abs(y[:, None] - h_a * x_a - h_b * x_b) ** 2 / noise_var
    return normalise(np.exp(metric.min(axis=1, keepdims=True) - metric))


def var(p, q):
    """Equation 6."""
    return normalise(p * q)


def chk(p, q):
    """Equations 9 to 11: the distribution of the XOR of two independent symbols."""
    states = np.arange(p.shape[-1])
    return np.stack([(p * q[..., states ^ s]).sum(axis=-1) for s in states], axis=-1)


def decode_ra(e, interleaver, q, iterations, var=var, chk=chk, prior=None):
    """Posteriors of the information symbols (equation 12) after some flooding iterations.

    An iteration carries messages from the code nodes to the information nodes and back.
    """
    n, states = e.shape
    neutral = np.full(states, 1 / states) if prior is None else prior
    zero = np.eye(states)[:1]
    from_own_check = from_next_check = np.tile(neutral, (n, 1))
    for _ in range(iterations):
        previous_code = np.vstack([zero, var(e, from_own_check)[:-1]])
        own_code = var(e, from_next_check)

        to_information = np.empty_like(e)
        to_information[interleaver] = chk(previous_code, own_code)
        copies = to_information.reshape(-1, q, states)
        from_information = np.tile(neutral, (n // q, q, 1))
        for out, other in itertools.permutations(range(q), 2):
            from_information[:, out] = var(from_information[:, out], copies[:, other])
        posterior = var(from_information[:, 0], copies[:, 0])
        information = from_information.reshape(n, states)[interleaver]

        from_own_check = chk(previous_code, information)
        from_next_check = np.vstack([chk(own_code, information)[1:], neutral])
    return posterior


def brute_force(e, matrix, columns):
    """Exact posteriors of some columns, by summing over every tuple of codewords."""
    words = np.array(list(itertools.product((0, 1), repeat=matrix.shape[1])))
    words = words[~(words @ matrix.T % 2).any(axis=1)]
    joint = np.zeros((1, matrix.shape[1]), int)
    for _ in range(e.shape[1].bit_length() - 1):
        joint = (2 * joint[:, None] + words).reshape(-1, matrix.shape[1])
    weights = e[np.arange(len(e)), joint].prod(axis=1)
    return normalise(np.array([np.bincount(joint[:, c], weights, e.shape[1]) for c in columns]))


def var3(p, q):
    """Equation 17 of Lang and Wuebben, on the sum a + b."""
    return normalise(p * q * [4, 2, 4])


def chk3(p, q):
    """Their equation 21."""
    (p0, p1, p2), (q0, q1, q2) = p.T, q.T
    middle = p1 * q2 + p2 * q1 + p1 * q0 + p0 * q1
    return np.stack([p0 * q0 + p2 * q2 + p1 * q1 / 2, middle, p0 * q2 + p2 * q0 + p1 * q1 / 2], -1)


def decode_ldpc(e, matrix, iterations, var=var, chk=chk):
    """Posteriors of every column after some flooding iterations."""
    edges = list(zip(*np.nonzero(matrix), strict=True))
    from_check = {}

    def at_column(column, but=None):
        heard = [m for (row, c), m in from_check.items() if c == column and row != but]
        return functools.reduce(var, heard, e[column])

    for _ in range(iterations):
        to_check = {(row, column): at_column(column, row) for row, column in edges}
        from_check = {
            (row, column): functools.reduce(
                chk, [to_check[r, c] for r, c in edges if r == row and c != column]
            )
            for row, column in edges
        }
    return np.array([at_column(column) for column in range(len(e))])
