"""Hierarchical-modulation PNC (Zhang, Zheng and Cai, IEEE TWC 2017): four flows in two slots."""
