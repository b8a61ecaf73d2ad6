opinfer_add_tests(analysis LINK opinfer::analysis
                  NEEDS degroot friedkin_johnsen hegselmann_krause repelling)
