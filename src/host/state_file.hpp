// Latched memory in an SQLite file. docs/state.md gives the format.
#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "engine/latched_area.hpp"

struct sqlite3;

namespace hashigo {

/// Every method throws Problem, naming the file. A file that is refused is left as it was.
class StateFile {
 public:
  static constexpr int format_version = 1;

  enum class Use : std::uint8_t {
    read,
    /// It is made if it is not there, and nobody else can hold it meanwhile.
    hold,
  };

  /// Unless `model` is empty, a file of any other model is refused.
  StateFile(std::string path, Use use, const std::string& model = "");
  StateFile(const StateFile&) = delete;
  StateFile& operator=(const StateFile&) = delete;
  ~StateFile();

  const std::string& path() const { return path_; }
  /// Both are empty for a new file.
  const std::string& model() const { return model_; }
  const Latches& latches() const { return stored_; }

  /// All of it or nothing. Once it returns, it survives the end of this process.
  void store(const std::string& model, const Latches& latches);
  /// False if the file or its log has been removed or replaced. A store then makes a new log, or fails.
  bool is_in_place() const { return !has_moved() && !has_lost_log(); }
  /// How often a store has had to make a new log.
  int logs_replaced() const { return logs_replaced_; }
  /// Makes what has been stored survive a power cut too. Another thread may call it at any time.
  void flush() const;

 private:
  class Query;
  class Lock;

  static constexpr std::int64_t largest_database = std::int64_t{512} << 20U;
  static constexpr const char* untouched = "it is left as it was";

  /// How SQLite is asked to open it.
  enum class Access : std::uint8_t {
    shared,
    /// With no index of the log on the disk, so that nobody else can read it meanwhile.
    alone,
    /// It writes nothing, and makes no file beside it.
    untouched,
  };

  void open();
  void open(Access access);
  void read();
  void read_details(Latches& latches);
  bool has_moved() const;
  bool has_lost_log() const;
  /// Keeps the log that SQLite has open now, for flushing it and for missing it.
  void hold_log();
  void replace_log();
  void write(const std::string& model, const Latches& latches);
  void execute(const std::string& sql);
  std::int64_t number(const char* sql);
  [[noreturn]] void fail() const;
  [[noreturn]] void refuse_as_damaged(std::string_view why) const;

  std::string path_;
  Use use_;
  std::string log_path_;
  /// Closing it would drop SQLite's own locks, so it outlives the database.
  std::unique_ptr<Lock> lock_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_;
  /// For flushing. It is kept open, since clients may take every descriptor that is left.
  std::atomic<int> log_descriptor_ = -1;
  int logs_replaced_ = 0;
  bool must_open_again_ = false;
  std::string model_;
  Latches stored_;
};

}  // namespace hashigo
