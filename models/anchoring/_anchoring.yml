models:
  - name: kept_spans
    description: The published shares, up to the anchor, of each series that goes on from its anchor in this run.
    config: &anchored {meta: {empty_without: [anchors]}}
  - name: kept_members
    description: Each member at an anchor, with its published quotes of that day and of the day its shares were set.
    config: *anchored
  - name: earlier_conversions
    description: What the anchors before a series' latest one did about actions and units.
    config: *anchored
  - name: settled_conversions
    description: What an anchor has already published for a member whose older closes have since been dropped.
    config: *anchored
  - name: kept_actions
    description: The corporate actions that are in a series' kept shares.
    config: *anchored
  - name: anchor_actions
    description: Where the actions in the kept shares differ from those in the inputs, and what the anchor does about it.
    config: *anchored
  - name: unit_changes
    description: The members whose prices are now in another unit or currency than when their shares were set.
    config: *anchored
  - name: conversions
    description: All that an anchor does to a kept share, in order.
    config: *anchored
  - name: converted_members
    description: What one kept share of each member becomes at its anchor, and what it is worth before and after.
    config: *anchored
  - name: anchor_gaps
    description: How far the converted shares at the corrected prices are from the kept level.
    config: *anchored
