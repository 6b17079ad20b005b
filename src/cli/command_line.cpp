// How the commands and their flags are spelt.
#include <CLI/CLI.hpp>
#include <charconv>
#include <cstdio>
#include <map>

#include "cli/terminal.hpp"

namespace lumen::cli {
namespace {

/// An option whose value is one of a few words.
template <class T>
void add_choice(CLI::App& command, const std::string& name, T& value,
                const std::vector<std::pair<std::string, T>>& choices, const std::string& help) {
  std::string words;
  for (const auto& choice : choices) words += (words.empty() ? "" : "|") + choice.first;
  const auto choose = [&value, name, choices, words](const std::string& given) {
    for (const auto& [word, meaning] : choices) {
      if (word != given) continue;
      value = meaning;
      return;
    }
    throw CLI::ValidationError(name, "'" + given + "' is not one of " + words);
  };
  command.add_option_function<std::string>(name, choose, help)->type_name(words);
}

/// An option whose value is a whole number. A size may end in K, M, G or T.
template <class T>
void add_number(CLI::App& command, const std::string& name, T& value, const std::string& help,
                bool is_size = false) {
  const auto read = [&value, name, is_size](const std::string& given) {
    std::uint64_t number = 0;
    const auto [end, error] = std::from_chars(given.data(), given.data() + given.size(), number);
    const std::string unit = CLI::detail::to_lower(end);
    const std::size_t power = unit.empty() ? 0 : std::string_view("kmgt").find(unit[0]) + 1;
    const bool is_unit = is_size && power > 0 && (unit.size() == 1 || unit.substr(1) == "b");
    if (error != std::errc() || !(unit.empty() || is_unit) || number > UINT64_MAX >> (10 * power))
      throw CLI::ValidationError(
          name,
          "'" + given + "' is not " + (is_size ? "a size such as 200M or 8G" : "a whole number"));
    value = number << (10 * power);
  };
  command.add_option_function<std::string>(name, read, help)->type_name(is_size ? "SIZE" : "N");
}

CLI::App& add_command(CLI::App& app, const std::string& name, const std::string& help,
                      const std::string& example, ModelFlags& flags) {
  CLI::App& command = *app.add_subcommand(name, help);
  command.footer("Example:\n  " + example);
  command.add_option("files", flags.files, "The program; - is standard input")
      ->required()
      ->type_name("FILE")
      ->take_all();
  command.add_option("-I", flags.load.module_folders, "Also look for modules here")
      ->type_name("DIR")
      ->allow_extra_args(false)
      ->take_all();
  add_choice(command, "--language", flags.load.language,
             {{"lmn", Language::lmntal}, {"pgr", Language::port_graph}, {"tlpx", Language::porgy}},
             "The files' language, where their extension does not tell");
  return command;
}

void add_engine(CLI::App& command, Engine& engine) {
  add_choice(command, "--engine", engine,
             {{"auto", Engine::automatic},
              {"interpreted", Engine::interpreted},
              {"native", Engine::native}},
             "auto starts at once and compiles meanwhile; all give the same results");
}

void add_format(CLI::App& command, Format& format) {
  add_choice(
      command, "--format", format,
      {{"text", Format::text}, {"json", Format::json}, {"dot", Format::dot}, {"svg", Format::svg}},
      "How to print the result");
}

void add_writing(CLI::App& command, WriteOptions& options) {
  add_format(command, options.format);
  command.add_flag("--show-rules", options.show_rules, "Print the rules that cells hold");
}

CLI::App& add_run(CLI::App& app, RunFlags& flags) {
  CLI::App& command = add_command(app, "run", "Rewrite until no rule applies, and print the result",
                                  "lumen run examples/append.lmn --trace", flags.model);
  add_writing(command, flags.write);
  add_engine(command, flags.run.engine);
  command.add_flag("--shuffle", flags.run.shuffle, "Choose rules and matches at random");
  add_number(command, "--seed", flags.run.seed, "The same seed gives the same run");
  add_number(command, "--max-steps", flags.max_steps, "Stop after N rewrites");
  add_number(command, "--max-memory", flags.run.max_memory, "Stop when the graph outgrows this",
             true);
  command.add_flag("--trace", flags.trace, "Print every step with its rule's name");
  return command;
}

void add_search(CLI::App& command, SearchOptions& options) {
  add_engine(command, options.engine);
  command.add_option("--threads", options.threads, "How many to use; the default is every core")
      ->type_name("N")
      ->check(CLI::Range(1, 1024).description(""));
  add_number(command, "--max-states", options.max_states, "Stop rather than store more states");
  add_number(command, "--max-memory", options.max_memory, "Stop when the search outgrows this",
             true);
}

CLI::App& add_explore(CLI::App& app, ExploreFlags& flags) {
  CLI::App& command = add_command(app, "explore", "Build the state space, and count it",
                                  "lumen explore examples/philosophers.lmn --finals", flags.model);
  add_writing(command, flags.write);
  add_search(command, flags.search);
  command.add_flag("--finals", flags.finals, "Also print the states that have no successor");
  command.add_flag("--graph", flags.graph, "Also print every state and transition");
  return command;
}

CLI::App& add_check(CLI::App& app, CheckFlags& flags) {
  CLI::App& command = add_command(app, "check", "Check a property, and print a counterexample",
                                  "lumen check examples/philosophers.lmn --deadlock", flags.model);
  add_writing(command, flags.write);
  add_search(command, flags.search);
  const auto add_text = [](CLI::App& to, const char* name, const char* type, const char* help,
                           const std::function<void(const std::string&)>& use) {
    to.add_option_function<std::string>(name, use, help)->type_name(type);
  };
  add_text(command, "--props", "FILE", "Propositions, one a line: NAME = HEAD :- GUARD |",
           [&](const std::string& path) { flags.model.load.propositions = {path}; });
  CLI::App& property = *command.add_option_group("Property")->require_option(1);
  property.add_flag("--deadlock")->description("Every reachable state has a successor");
  add_text(property, "--ltl", "FORMULA", "Every run satisfies this, in SPIN's syntax",
           [&](const std::string& text) {
             flags.property = {Property::Kind::ltl, {"<ltl>", text}};
           });
  add_text(property, "--never", "FILE", "This never claim accepts no run",
           [&](const std::string& path) {
             flags.property = {Property::Kind::never, {path}};
           });
  return command;
}

CLI::App& add_derive(CLI::App& app, DeriveFlags& flags) {
  CLI::App& command = add_command(app, "derive", "Run a strategy, and print the leaves of its tree",
                                  "lumen derive examples/spanning_tree.pgr --tree", flags.model);
  DeriveOptions& options = flags.derive;
  command.add_option("--strategy", options.strategy, "The default is the one named main")
      ->type_name("EXPRESSION");
  add_format(command, options.format);
  add_engine(command, options.engine);
  add_number(command, "--seed", options.seed, "The same seed gives the same derivation");
  add_number(command, "--max-steps", options.max_steps, "Stop after N rewrites");
  add_number(command, "--max-memory", options.max_memory, "Stop when the graph outgrows this",
             true);
  CLI::Option* tree = command.add_flag("--tree", options.shows_tree, "Also print every step");
  CLI::Option* group = command.add_flag("--group", options.groups, "Merge isomorphic graphs");
  add_number(command, "--runs", options.runs, "Run N times, and tabulate the counts as CSV");
  CLI::Option* runs = command.get_option("--runs")->excludes(tree, group, "--format");
  command.add_option("--count", options.counts, "A focus or a weight to tabulate; may be repeated")
      ->type_name("EXPRESSION")
      ->allow_extra_args(false)
      ->take_all()
      ->needs(runs);
  add_number(command, "--every", options.stride, "Tabulate every Nth step");
  command.get_option("--every")->needs(runs);
  return command;
}

CLI::App& add_convert(CLI::App& app, ConvertFlags& flags) {
  CLI::App& command = *app.add_subcommand("convert", "Convert between file formats, by extension");
  command.footer("Example:\n  lumen convert project.tlpx project.pgr");
  command.add_option("from", flags.from, "A .tlpx project or a .pgr program")->required();
  command.add_option("to", flags.to, "A .pgr file, or .graphml, .json, .dot or .svg for the graph")
      ->required();
  return command;
}

CLI::App& add_code(CLI::App& app, CodeFlags& flags) {
  CLI::App& command = add_command(app, "ir", "Print the intermediate code of a program's rules",
                                  "lumen ir examples/append.lmn", flags.model);
  add_choice(command, "--for", flags.purpose,
             {{"run", Purpose::run}, {"shuffle", Purpose::shuffle}, {"search", Purpose::search}},
             "What to compile the rules for");
  command.add_flag("--cpp", flags.as_cpp, "Print the C++ that the native engine compiles instead");
  return command;
}

}  // namespace

ExitStatus execute(int count, const char* const* arguments) {
  CLI::App app("Programming and model checking by graph rewriting.", "lumen");
  app.option_defaults()->take_last();
  app.set_version_flag("--version", "lumen " + std::string(version()));
  app.require_subcommand(0, 1);
  RunFlags run;
  ExploreFlags explore;
  CheckFlags check;
  DeriveFlags derive;
  ConvertFlags convert;
  CodeFlags code;
  ExitStatus status = bad_input;
  add_run(app, run).callback([&] { status = run_command(run); });
  add_explore(app, explore).callback([&] { status = explore_command(explore); });
  add_check(app, check).callback([&] { status = check_command(check); });
  add_derive(app, derive).callback([&] { status = derive_command(derive); });
  add_convert(app, convert).callback([&] { status = convert_command(convert); });
  add_code(app, code).callback([&] { status = code_command(code); });
  try {
    app.parse(count, arguments);
    if (app.get_subcommands().empty()) std::fputs(app.help().c_str(), stderr);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return success;
  } catch (const CLI::ParseError& error) {
    report("error: " + std::string(error.what()) + "\nTry 'lumen --help'.");
  }
  return status;
}

}  // namespace lumen::cli
