lumen_library(space
  SOURCES callbacks.cpp hidden_steps.cpp lmntal_model.cpp match_memo.cpp needs.cpp propositions.cpp
          step_table.cpp step_table_entries.cpp stepper.cpp
  DEPENDS lumen_canon lumen_library lumen_engine lumen_verify)
