lumen_library(verify
  SOURCES
    adjacency.cpp automaton.cpp check_automaton.cpp check_deadlock.cpp cycles.cpp explore.cpp
    formula.cpp formula_reader.cpp frontier.cpp key_table.cpp ltl_parser.cpp memory.cpp
    never_claim.cpp normal_form.cpp product.cpp search.cpp state_store.cpp supervisor.cpp tableau.cpp tokens.cpp translate.cpp witness.cpp
  DEPENDS lumen_base Threads::Threads)
