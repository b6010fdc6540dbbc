"""The database, the calendars, and the ways to run the dbt project: in this process, as a plan, or on a cluster."""
