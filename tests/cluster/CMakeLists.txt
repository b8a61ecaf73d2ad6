# slurm_test.sh needs root and a real Slurm, and is run by hand.
add_test(NAME Cluster.Requeue
         COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/requeue_test.sh" $<TARGET_FILE:opinfer_cli>)
set_tests_properties(Cluster.Requeue PROPERTIES LABELS cluster)
