#include "lumen/run.hpp"

#include <sys/random.h>

#include "api/loaded.hpp"
#include "base/system_memory.hpp"
#include "engine/runner.hpp"
#include "native/tier.hpp"
#include "render/escape.hpp"

namespace lumen {
namespace {

std::uint64_t fresh_seed() {
  std::uint64_t seed = 0;
  return getrandom(&seed, sizeof seed, GRND_NONBLOCK) < 0 ? 0 : seed;
}

}  // namespace

struct Run::State {
  State(const Model& model, const RunOptions& options)
      : loaded(model.loaded()),
        out(options.out),
        err(options.err),
        random(options.seed ? *options.seed : fresh_seed()),
        world{&out, &err, &random},
        executable(loaded->program, options.shuffle ? Purpose::shuffle : Purpose::run),
        tier(executable, options.engine, options.interrupt),
        runner({executable, loaded->callbacks, world, options.interrupt}, random.next()) {
    // Agendas and indexes need room too, and so does printing the graph.
    runner.limit_memory(options.max_memory ? *options.max_memory
                                           : available_memory().value_or(SIZE_MAX) / 2);
  }

  Status status() {
    out.flush();
    err.flush();
    if (runner.is_finished()) return Status::finished;
    if (runner.is_out_of_memory()) return Status::out_of_memory;
    return runner.is_interrupted() ? Status::interrupted : Status::paused;
  }

  void render_to(Output& to, Format format, bool show_rules) const {
    render(runner.graph, runner.graph.root(), format, to, loaded->render_options(show_rules));
  }

  template <class Work>
  auto guarded(Work work) {
    return translating_errors(loaded->program.sources, work);
  }

  std::shared_ptr<const Model::Loaded> loaded;
  Output out;
  Output err;
  Random random;
  World world;
  Executable executable;
  native::Tier tier;
  Runner runner;
};

Run::Run(const Model& model, const RunOptions& options)
    : state_(translating_errors(model.loaded()->program.sources,
                                [&] { return std::make_unique<State>(model, options); })) {}

Run::Run(Run&& other) noexcept = default;
Run& Run::operator=(Run&& other) noexcept = default;
Run::~Run() = default;

Run::Status Run::advance(std::uint64_t most_steps) {
  return state_->guarded([&] {
    state_->runner.advance(most_steps);
    return state_->status();
  });
}

Run::Status Run::look_ahead() {
  return state_->guarded([&] {
    state_->runner.look_ahead();
    return state_->status();
  });
}

std::uint64_t Run::steps() const { return state_->runner.steps(); }
std::string_view Run::last_rule() const { return state_->runner.last_rule().name; }
std::string Run::native_failure() const { return state_->tier.failure(); }

std::string Run::graph(const WriteOptions& options) const {
  return state_->guarded([&] {
    std::string text;
    Output out(text);
    state_->render_to(out, options.format, options.show_rules);
    return text;
  });
}

void Run::write(const WriteOptions& options) const {
  state_->guarded([&] {
    Output& out = state_->out;
    const bool is_json = options.format == Format::json;
    out.end_line();
    if (is_json) out.write("{\"steps\": " + std::to_string(steps()) + ", \"graph\": ");
    state_->render_to(out, options.format, options.show_rules);
    if (is_json) out.put('}');
    out.end_line();
    out.flush();
  });
}

void Run::write_step(const WriteOptions& options) const {
  state_->guarded([&] {
    const bool is_json = options.format == Format::json;
    Output& out = is_json || options.format == Format::text ? state_->out : state_->err;
    const std::string_view rule = steps() == 0 ? "" : last_rule();
    out.end_line();
    if (is_json) {
      out.write("{\"step\": " + std::to_string(steps()) + ", \"rule\": ");
      write_json_string(rule, out);
      out.write(", \"graph\": ");
    } else {
      // As comments, so that the whole output still reads back as the result.
      out.write("% " + std::to_string(steps()) + (rule.empty() ? "" : " "));
      for (const char c : rule) out.put(c == '\n' ? ' ' : c);
      out.write(": ");
    }
    state_->render_to(out, is_json ? Format::json : Format::text, options.show_rules);
    out.write(is_json ? "}\n" : "\n");
    out.flush();
  });
}

}  // namespace lumen
