"""Questions about designs: every weight, the study, random shops, comparisons."""
