// Keeps the state files of a running plant up to date, without ever holding up a scan.
#pragma once

#include <boost/asio/io_context.hpp>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include "host/log.hpp"
#include "host/state_file.hpp"
#include "host/supervisor.hpp"

namespace hashigo {

/// One thread stores, and another flushes, so that a slow disk delays only the flush.
class StateKeeper {
 public:
  StateKeeper(boost::asio::io_context& io, Log& log);
  StateKeeper(const StateKeeper&) = delete;
  StateKeeper& operator=(const StateKeeper&) = delete;
  /// Stores what is still waiting.
  ~StateKeeper();

  /// Returns its number. Nobody else may use the file from now on.
  std::size_t keep(StateFile& file, std::string model);
  /// If an earlier offer is still waiting, this one takes its place. `done` is called on the thread of the
  /// scans.
  void offer(std::size_t number, Latches latches, std::vector<Confirmed> done);

 private:
  struct Kept {
    StateFile& file;
    std::string model;
    std::optional<Latches> offered{};
    std::vector<Confirmed> done{};
    bool is_failing = false;
    /// When to look next whether the file is still there, if no value changes.
    std::chrono::steady_clock::time_point next_look{};
    bool is_unflushed = false;
    /// Only the thread that flushes uses it.
    bool has_failed_to_flush = false;
  };

  void store_offers();
  static bool needs_store(Kept& kept, const Latches& latches, bool is_awaited);
  bool store(Kept& kept, const Latches& latches);
  void flush_often();
  void flush(Kept& kept);

  boost::asio::io_context& io_;
  Log& log_;
  std::mutex mutex_;
  std::condition_variable offered_;
  std::condition_variable closed_;
  std::deque<Kept> kept_;
  std::deque<Kept*> queue_;
  bool is_closing_ = false;
  std::thread storer_;
  std::thread flusher_;
};

}  // namespace hashigo
