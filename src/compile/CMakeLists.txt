lumen_library(compile
  SOURCES
    # Reading: from syntax to checked rules.
    template.cpp rule.cpp rule_reader.cpp variables.cpp guard.cpp contexts.cpp links.cpp
    quantifiers.cpp program.cpp
    builtin.cpp
    # Planning: from rules to the IR.
    ir.cpp assembler.cpp shape.cpp planner.cpp checks.cpp guard_code.cpp joins.cpp reuse.cpp
    commit.cpp commit_contexts.cpp commit_copies.cpp commit_links.cpp
    choices.cpp triggers.cpp occurrences.cpp wakes.cpp generate.cpp
  DEPENDS lumen_syntax lumen_graph)
lumen_embed(lumen_compile FUNCTION builtin_files BASE . FILES builtin.lmn)
