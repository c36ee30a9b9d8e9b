// Notices programs whose files have changed, and loads them, away from the thread of the scans.
#pragma once

#include <condition_variable>
#include <filesystem>
#include <functional>
#include <thread>

#include "host/file_writers.hpp"
#include "host/log.hpp"
#include "language/load.hpp"

namespace hashigo {

class ProgramWatcher {
 public:
  struct Watched {
    /// The files and folders, as the user has named them.
    std::vector<std::string> paths;
    /// Those of the running program.
    std::vector<SourcePtr> sources;
    ModelPtr model;
    ProgramSettings settings;
    /// The program's own comment or CPU chose the model, so a changed one may want another.
    bool names_model = false;
    // These two are called on the watcher's thread.
    /// The program is null if it has errors.
    std::function<void(const ProgramPtr&, const std::vector<Diagnostic>&)> take;
    /// The files could not be read for a while, and are now those of the running program again.
    std::function<void()> withdraw_errors;
  };

  ProgramWatcher(std::vector<Watched> programs, Log& log);

 private:
  using Clock = std::chrono::steady_clock;

  struct Stamp {
    std::string file;
    std::filesystem::file_time_type time{};
    /// Nothing if it is not there.
    std::optional<std::uintmax_t> size{};

    bool operator==(const Stamp&) const = default;
  };

  using Stamps = std::vector<Stamp>;

  struct Entry : Watched {
    enum class Outcome : std::uint8_t { running, unreadable, refused };

    /// At the last look, and since when they have been so.
    Stamps seen{};
    Clock::time_point seen_since{};
    /// When the files were last read, and what came of that.
    Stamps read{};
    Outcome outcome = Outcome::running;
  };

  static Stamps stamps_of(const Entry& entry);
  /// Of those that had some; or null.
  static const SourcePtr* first_without_text(const std::vector<SourcePtr>& sources, const Stamps& stamps);
  void look(Entry& entry);
  /// How long the files must stay as they are before the save counts as finished.
  Clock::duration patience_for(const Entry& entry) const;
  void report_failure(Entry& entry, const std::string& message, std::vector<Diagnostic> found);
  void load(Entry& entry, std::vector<Diagnostic>& found);

  std::vector<Entry> entries_;
  Log& log_;
  std::optional<FileWriters> writers_;
  std::jthread thread_;
};

}  // namespace hashigo
