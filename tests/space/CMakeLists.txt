lumen_test(space
  SOURCES hidden_steps_test.cpp plain_space.cpp random_programs.cpp random_programs_test.cpp
          search_test.cpp
  DEPENDS lumen_api lumen_isomorphism)
