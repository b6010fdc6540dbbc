-- No gate of the users' own has stopped an index.
{{ stopped_by(['gate']) }}
