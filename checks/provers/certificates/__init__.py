"""Turn what a solver has said into certificates that the kernel checks. Nothing here is trusted."""
