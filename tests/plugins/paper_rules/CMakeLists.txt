opinfer_add_tests(paper_rules LINK opinfer::plugin
  NEEDS degroot friedkin_johnsen repelling hegselmann_krause)
