lumen_library(strategy
  SOURCES deriver.cpp evaluator.cpp evaluator_focus.cpp lmntal.cpp lmntal_nodes.cpp
          lmntal_pools.cpp location.cpp parser.cpp parser_focus.cpp parser_weights.cpp
          pool.cpp report.cpp scanner.cpp script.cpp subject.cpp tally.cpp tree.cpp
          value.cpp
  DEPENDS lumen_engine lumen_canon lumen_render lumen_re2 lumen_abseil)
