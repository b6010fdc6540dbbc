-- No control has stopped an index before a live day, and no anchor conflicts with its definition.
{{ stopped_by(['max_missing', 'max_move', 'max_fx_move', 'repeated_action', 'likely_id_change', 'bad_anchor']) }}
