opinfer_add_shipped_plugin(LINK opinfer::kit)
