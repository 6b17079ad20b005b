#include "native/tier.hpp"

#include <system_error>

#include "native/emitter.hpp"

namespace lumen::native {

using namespace std::chrono_literals;

Tier::Tier(Executable& executable, Engine engine, const std::atomic<bool>* interrupt)
    : executable_(executable) {
  if (engine == Engine::interpreted) return;
  fingerprint_ = fingerprint(executable.code);
  if (load()) return;
  try {
    // Most runs are over before a compiler would have started.
    thread_ = std::thread(&Tier::compile_after, this, engine == Engine::native ? 0ms : 50ms);
  } catch (const std::system_error& error) {
    trouble_ = error.what();
    is_done_ = true;
  }
  if (engine != Engine::native) return;
  std::unique_lock lock(mutex_);
  while (!is_done_ && (interrupt == nullptr || !*interrupt)) changed_.wait_for(lock, 20ms);
  failure_ = trouble_;
}

Tier::~Tier() {
  if (thread_.joinable()) {
    {
      const std::lock_guard lock(mutex_);
      is_closing_ = true;
    }
    changed_.notify_all();
    compiler_.cancel();
    thread_.join();
  }
  executable_.native = nullptr;
}

bool Tier::load() {
  library_ = cache_.load(fingerprint_);
  executable_.native.store(library_.procedures, std::memory_order_release);
  return library_.procedures != nullptr;
}

void Tier::compile_after(std::chrono::milliseconds delay) {
  std::unique_lock lock(mutex_);
  if (changed_.wait_for(lock, delay, [&] { return is_closing_; })) return;
  lock.unlock();
  std::string trouble;
  try {
    const std::string& folder = cache_.writable_folder();
    const ScratchFile built(folder, ".so");
    compiler_.build(folder, emit(executable_.code), built);
    cache_.store(fingerprint_, built);
    if (!load()) trouble = "the compiled rules cannot be loaded from " + folder;
  } catch (const std::exception& error) {
    trouble = error.what();
  }
  lock.lock();
  trouble_ = trouble;
  is_done_ = true;
  changed_.notify_all();
}

}  // namespace lumen::native
