#include "host/program_watcher.hpp"

#include <algorithm>
#include <mutex>
#include <set>

#include "language/files/folder.hpp"
#include "language/files/gx_developer.hpp"
#include "language/files/listing.hpp"
#include "text/problem.hpp"

namespace hashigo {
namespace {

constexpr std::chrono::milliseconds look_interval{100};
/// For a file that has become empty, or has gone: many editors save by way of one of the two.
constexpr std::chrono::seconds patience_for_gap{3};
/// For a file that its writer has not closed, which some never do.
constexpr std::chrono::seconds patience_for_writer{10};

/// A path that leads to no program stands for itself, so that reading it says what is wrong.
std::vector<std::string> files_under(const std::string& path) {
  try {
    if (auto file = files::gx_developer_program_in(path)) return {std::move(*file)};
    return files::program_files_in(path);
  } catch (const Problem&) {
    return {path};
  }
}

}  // namespace

ProgramWatcher::ProgramWatcher(std::vector<Watched> programs, Log& log) : log_(log) {
  if (programs.empty()) return;
  writers_.emplace();
  for (Watched& program : programs) {
    for (const SourcePtr& source : program.sources) writers_->follow(source->name());
    entries_.push_back({std::move(program)});
  }
  thread_ = std::jthread([this](const std::stop_token& stop) {
    std::mutex mutex;
    std::condition_variable_any stopped;
    std::unique_lock lock(mutex);
    while (!stopped.wait_for(lock, stop, look_interval, [&] { return stop.stop_requested(); })) {
      for (Entry& entry : entries_) look(entry);
    }
  });
}

ProgramWatcher::Stamps ProgramWatcher::stamps_of(const Entry& entry) {
  Stamps stamps;
  for (const std::string& path : entry.paths) {
    for (std::string& file : files_under(path)) {
      std::error_code error;
      Stamp& stamp = stamps.emplace_back(Stamp{std::move(file)});
      if (const std::uintmax_t size = std::filesystem::file_size(stamp.file, error); !error)
        stamp.size = size;
      if (stamp.size) stamp.time = std::filesystem::last_write_time(stamp.file, error);
    }
  }
  return stamps;
}

const SourcePtr* ProgramWatcher::first_without_text(const std::vector<SourcePtr>& sources,
                                                    const Stamps& stamps) {
  std::set<std::string_view> with_text;
  for (const Stamp& stamp : stamps) {
    if (stamp.size > 0U) with_text.insert(stamp.file);
  }
  const auto found = std::ranges::find_if(sources, [&](const SourcePtr& source) {
    return (!source->text().empty() || !source->bytes().empty()) && !with_text.contains(source->name());
  });
  return found == sources.end() ? nullptr : &*found;
}

ProgramWatcher::Clock::duration ProgramWatcher::patience_for(const Entry& entry) const {
  if (std::ranges::any_of(entry.seen,
                          [&](const Stamp& stamp) { return writers_->is_being_written(stamp.file); }))
    return patience_for_writer;
  return first_without_text(entry.sources, entry.seen) != nullptr ? patience_for_gap : Clock::duration{};
}

void ProgramWatcher::look(Entry& entry) {
  Stamps stamps = stamps_of(entry);
  writers_->catch_up();
  // An editor may be half way through saving, so the files must be the same at two looks at least.
  if (stamps != entry.seen) {
    for (const Stamp& stamp : stamps) writers_->follow(stamp.file);
    entry.seen = std::move(stamps);
    entry.seen_since = Clock::now();
    return;
  }
  if (stamps == entry.read || Clock::now() - entry.seen_since < patience_for(entry)) return;
  entry.read = std::move(stamps);
  std::vector<Diagnostic> diagnostics;
  try {
    load(entry, diagnostics);
  } catch (const std::exception& error) {
    report_failure(entry, error.what(), std::move(diagnostics));
  }
}

void ProgramWatcher::report_failure(Entry& entry, const std::string& message, std::vector<Diagnostic> found) {
  if (entry.outcome == Entry::Outcome::running) entry.outcome = Entry::Outcome::unreadable;
  std::string text = message;
  if (found.empty()) {
    found.push_back({Severity::error, {entry.sources.front(), 0}, message});
  } else if (const SourcePtr* gone = first_without_text(entry.sources, entry.read)) {
    // The errors in the other files most likely follow from this.
    found.insert(found.begin(), {Severity::error, {*gone, 0}, (*gone)->name() + " has gone, or is empty"});
    text = fmt::format("error: {}\n{}", found.front().message, text);
  }
  entry.take(nullptr, found);
  log_.line(fmt::format("{}\n{} was not reloaded: the old program runs on", text, entry.paths.front()));
}

void ProgramWatcher::load(Entry& entry, std::vector<Diagnostic>& found) {
  const std::vector<SourcePtr> sources =
      files::read_program_files(entry.paths, entry.sources.front()->encoding());
  // Another save has begun meanwhile.
  if (stamps_of(entry) != entry.read) return entry.read.clear();
  const auto same = [](const SourcePtr& a, const SourcePtr& b) {
    return a->name() == b->name() && a->text() == b->text() && a->bytes() == b->bytes();
  };
  if (entry.outcome != Entry::Outcome::refused && std::ranges::equal(sources, entry.sources, same)) {
    if (std::exchange(entry.outcome, Entry::Outcome::running) == Entry::Outcome::unreadable)
      entry.withdraw_errors();
    return;
  }
  entry.outcome = Entry::Outcome::refused;

  LoadResult result = load_program(sources, entry.names_model ? nullptr : entry.model, entry.settings);
  if (result.program && result.program->model->name != entry.model->name)
    throw Problem("error: the program is now for {}, not {}, which takes a restart",
                  result.program->model->name, entry.model->name);
  if (result.program && result.program->model != entry.model)
    result = load_program(sources, entry.model, entry.settings);
  found = result.diagnostics.sorted();
  std::string diagnostics = result.diagnostics.render();
  if (!diagnostics.empty()) diagnostics.pop_back();
  if (!result.program) throw Problem("{}", diagnostics);
  if (!diagnostics.empty()) log_.line(diagnostics);
  entry.sources = sources;
  entry.outcome = Entry::Outcome::running;
  entry.take(result.program, found);
}

}  // namespace hashigo
