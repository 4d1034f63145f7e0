# What to type for a missing package, on the system at hand.

function(pnc_advice result debian_packages conda_packages)
    if(EXISTS "$ENV{CONDA_PREFIX}/conda-meta")
        set(${result} "Type: conda install -c conda-forge ${conda_packages}" PARENT_SCOPE)
    elseif(EXISTS /etc/debian_version)
        set(${result} "Type: sudo apt install ${debian_packages}" PARENT_SCOPE)
    else()
        set(${result} "Install what Debian calls ${debian_packages}." PARENT_SCOPE)
    endif()
endfunction()

function(pnc_missing what debian_packages conda_packages)
    pnc_advice(advice "${debian_packages}" "${conda_packages}")
    message(FATAL_ERROR "${what} was not found. ${advice}\n"
                        "If it lives elsewhere, add -DCMAKE_PREFIX_PATH=<its prefix>.")
endfunction()
