"""Index definitions: read from YAML, validated, and stored as tables for the dbt models."""
