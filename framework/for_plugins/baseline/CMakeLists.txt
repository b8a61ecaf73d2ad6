opinfer_add_part(baseline PUBLIC opinfer::plugin)
