opinfer_add_part(bandit PUBLIC opinfer::plugin)
