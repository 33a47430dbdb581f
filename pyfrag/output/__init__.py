"""Results, their files, the report and exports."""
