"""An open index calculation engine."""
