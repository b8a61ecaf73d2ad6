opinfer_add_tests(posterior LINK opinfer::experiment Eigen3::Eigen
  NEEDS posterior degroot friedkin_johnsen repelling hegselmann_krause
        altafini biased_assimilation smooth_confidence)
# These parts stand alone, and are tested against closed forms.
set(posterior "${PROJECT_SOURCE_DIR}/plugins/strategies/posterior")
target_include_directories(posterior_tests PRIVATE "${posterior}")
target_sources(posterior_tests PRIVATE "${posterior}/problem/pair_table.cpp"
                                       "${posterior}/search/pair_scan.cpp"
                                       "${posterior}/sampler/probability.cpp"
                                       "${posterior}/sampler/random_effects.cpp"
                                       "${posterior}/sampler/whitening.cpp")
