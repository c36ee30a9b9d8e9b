#include "host/state_keeper.hpp"

#include <boost/asio/post.hpp>

#include "text/problem.hpp"

namespace hashigo {
namespace {

/// It leaves the disk half of the second that a power cut may lose.
constexpr std::chrono::milliseconds flush_interval{400};
constexpr std::chrono::milliseconds look_for_file_interval{50};

}  // namespace

StateKeeper::StateKeeper(boost::asio::io_context& io, Log& log) : io_(io), log_(log) {}

StateKeeper::~StateKeeper() {
  if (kept_.empty()) return;
  {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
  }
  offered_.notify_all();
  closed_.notify_all();
  storer_.join();
  flusher_.join();
}

std::size_t StateKeeper::keep(StateFile& file, std::string model) {
  const std::lock_guard lock(mutex_);
  if (kept_.empty()) {
    storer_ = std::thread([this] { store_offers(); });
    flusher_ = std::thread([this] { flush_often(); });
  }
  kept_.push_back({file, std::move(model)});
  return kept_.size() - 1;
}

void StateKeeper::offer(std::size_t number, Latches latches, std::vector<Confirmed> done) {
  const std::lock_guard lock(mutex_);
  Kept& kept = kept_[number];
  if (!kept.offered) queue_.push_back(&kept);
  kept.offered = std::move(latches);
  for (Confirmed& one : done) kept.done.push_back(std::move(one));
  offered_.notify_all();
}

void StateKeeper::store_offers() {
  std::unique_lock lock(mutex_);
  for (;;) {
    offered_.wait(lock, [this] { return is_closing_ || !queue_.empty(); });
    if (queue_.empty()) return;
    Kept& kept = *queue_.front();
    queue_.pop_front();
    const Latches latches = *std::exchange(kept.offered, std::nullopt);
    std::vector<Confirmed> done = std::exchange(kept.done, {});
    lock.unlock();
    const bool is_needed = needs_store(kept, latches, !done.empty());
    const bool is_stored = !is_needed || store(kept, latches);
    if (!done.empty()) {
      boost::asio::post(io_, [done = std::move(done), is_stored] {
        for (const Confirmed& one : done) one(is_stored);
      });
    }
    lock.lock();
    kept.is_unflushed = kept.is_unflushed || is_needed;
  }
}

bool StateKeeper::needs_store(Kept& kept, const Latches& latches, bool is_awaited) {
  if (kept.is_failing || latches != kept.file.latches()) return true;
  const auto now = std::chrono::steady_clock::now();
  if (!is_awaited && now < kept.next_look) return false;
  kept.next_look = now + look_for_file_interval;
  return !kept.file.is_in_place();
}

bool StateKeeper::store(Kept& kept, const Latches& latches) {
  const int logs_replaced = kept.file.logs_replaced();
  try {
    kept.file.store(kept.model, latches);
  } catch (const Problem& problem) {
    if (!std::exchange(kept.is_failing, true))
      log_.line(fmt::format("error: {}; the PLC runs on, but its latched memory is not being stored",
                            problem.what()));
    return false;
  }
  if (kept.file.logs_replaced() != logs_replaced) {
    log_.line(fmt::format(
        "warning: {0}-wal was removed while it held the latest values; they are in {0} now, so none "
        "is lost",
        kept.file.path()));
  }
  if (std::exchange(kept.is_failing, false))
    log_.line(fmt::format("{} is being stored again", kept.file.path()));
  return true;
}

void StateKeeper::flush_often() {
  std::unique_lock lock(mutex_);
  for (auto next = std::chrono::steady_clock::now();
       !closed_.wait_until(lock, next + flush_interval, [this] { return is_closing_; });) {
    next = std::chrono::steady_clock::now();
    std::vector<Kept*> due;
    for (Kept& kept : kept_) {
      if (std::exchange(kept.is_unflushed, false)) due.push_back(&kept);
    }
    lock.unlock();
    for (Kept* kept : due) flush(*kept);
    lock.lock();
  }
}

void StateKeeper::flush(Kept& kept) {
  try {
    kept.file.flush();
    kept.has_failed_to_flush = false;
  } catch (const Problem& problem) {
    if (!std::exchange(kept.has_failed_to_flush, true))
      log_.line(fmt::format("error: {}; a power cut would lose its latest values", problem.what()));
  }
}

}  // namespace hashigo
