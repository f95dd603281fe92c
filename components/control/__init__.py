"""Drive control, genset control and dynamic positioning."""
