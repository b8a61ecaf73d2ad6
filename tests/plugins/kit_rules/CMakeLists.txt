opinfer_add_tests(kit_rules LINK opinfer::plugin
                  NEEDS altafini biased_assimilation smooth_confidence degroot friedkin_johnsen)
