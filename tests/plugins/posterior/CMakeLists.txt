opinfer_add_tests(posterior LINK opinfer::experiment Eigen3::Eigen
  NEEDS posterior degroot friedkin_johnsen repelling hegselmann_krause
        altafini biased_assimilation smooth_confidence memory deffuant voter glauber
  SLOW *EveryBlock* LargeGroup.* *.TellsProcessNoiseFromObservationNoise *.FindsTheHubOfAStar*
       *.GivesProbabilitiesAndIntervalsThatHold *.DropsDisturbancesThatPreciseDataDoNotNeed
       *.LinksHardlyAnyWhoIgnoreEachOther *.RecoversRoundedDataAndItsResolution
       *.AMissingStateIsOneOfTheStates *.IsLearnedWhateverTheShareOfMutualPairs)
# The mathematics is tested from the inside, on the plugin's own objects.
target_include_directories(posterior_tests PRIVATE "${PROJECT_SOURCE_DIR}/plugins/strategies/posterior")
get_target_property(posterior_libraries posterior LINK_LIBRARIES)
# A precompiled header counts among the objects, and cannot be linked.
target_link_libraries(posterior_tests PRIVATE
  "$<FILTER:$<TARGET_OBJECTS:posterior>,EXCLUDE,[.][gp]ch$>" ${posterior_libraries})
