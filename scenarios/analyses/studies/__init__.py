"""Studies: what is worked out from a study file. The bundled ones stand here as YAML."""
