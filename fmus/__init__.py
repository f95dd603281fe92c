"""The place of FMI, SSP and OSP in the import order. It has no module yet."""
