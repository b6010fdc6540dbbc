-- No control has stopped an index before a live day, and no anchor conflicts with its definition.
{{ stopped_by([
    'max_missing', 'max_move', 'max_fx_move', 'max_level_move', 'max_attribute_move', 'repeated_action',
    'repeated_file', 'likely_id_change', 'missed_exit', 'stop_on', 'bad_anchor', 'anchor_gap'
]) }}
