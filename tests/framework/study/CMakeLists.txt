opinfer_add_tests(study LINK opinfer::study opinfer::report
  NEEDS degroot friedkin_johnsen repelling hegselmann_krause posterior)
