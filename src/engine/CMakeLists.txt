lumen_library(engine
  SOURCES
    machine.cpp loader.cpp interpreter.cpp
    ops_body.cpp ops_contexts.cpp ops_grammar.cpp ops_guards.cpp ops_run.cpp
    ops_choices.cpp candidates.cpp chooser.cpp rows.cpp solver.cpp twins.cpp
    indexes.cpp runner.cpp scheduler.cpp waker.cpp searcher.cpp
  DEPENDS lumen_compile)
