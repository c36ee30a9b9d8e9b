// hashigo test.

#include <algorithm>
#include <filesystem>
#include <set>

#include "cli/loading.hpp"
#include "cli/progress.hpp"
#include "plant/trace.hpp"
#include "scenario/junit.hpp"
#include "scenario/test_pool.hpp"
#include "text/encoding.hpp"
#include "text/output_file.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

namespace fs = std::filesystem;

std::vector<SourcePtr> find_scenarios(const std::vector<std::string>& paths, std::string_view encoding) {
  std::vector<SourcePtr> sources;
  for (const std::string& path : paths) {
    std::error_code ignored;
    if (!fs::is_directory(path, ignored)) {
      sources.push_back(read_source(path, encoding));
      continue;
    }
    std::vector<std::string> found;
    for (const auto& entry : fs::recursive_directory_iterator(path)) {
      if (!entry.is_directory() && lower(entry.path().extension().string()) == ".scenario")
        found.push_back(entry.path().string());
    }
    if (found.empty()) throw Problem("there is no .scenario file in {}", path);
    std::sort(found.begin(), found.end());
    for (const std::string& file : found) sources.push_back(read_source(file, encoding));
  }
  return sources;
}

struct Shard {
  std::size_t first = 0;
  std::size_t stride = 1;

  static Shard parse(std::string_view text) {
    if (text.empty()) return {};
    const auto slash = text.find('/');
    const std::int64_t number = parse_integer(text.substr(0, slash)).value_or(0);
    const std::int64_t count =
        slash == std::string_view::npos ? 0 : parse_integer(text.substr(slash + 1)).value_or(0);
    if (number < 1 || number > count)
      throw Problem("--shard: '{}' is no shard: write 2/4 for the second of four", text);
    return {static_cast<std::size_t>(number - 1), static_cast<std::size_t>(count)};
  }
};

struct File {
  std::string name;
  std::vector<Test> tests{};
  /// Why it cannot be read, which counts as one test.
  std::string mistake{};
};

/// Tests are dealt out in turn, so that the long ones of one file are spread.
std::vector<File> read_shard(const std::vector<SourcePtr>& sources, Shard shard) {
  std::vector<File> files;
  std::size_t dealt = 0;
  const auto is_ours = [&] { return dealt++ % shard.stride == shard.first; };
  for (const SourcePtr& source : sources) {
    File file{source->name()};
    try {
      for (Test& one : read_scenario(source)) {
        if (is_ours()) file.tests.push_back(std::move(one));
      }
    } catch (const FileError& error) {
      if (is_ours()) file.mistake = std::string(error.what()) + '\n';
    }
    if (!file.tests.empty() || !file.mistake.empty()) files.push_back(std::move(file));
  }
  return files;
}

/// The first test has the name as given, and the others a number after it.
std::string numbered_trace(const fs::path& given, std::size_t number) {
  if (number == 1) return given.string();
  return fmt::format("{}-{}{}", fs::path(given).replace_extension().string(), number,
                     given.extension().string());
}

class Suite {
 public:
  explicit Suite(const Options& options)
      : trace_(options.trace),
        jobs_(options.jobs > 0 ? options.jobs : std::max(std::thread::hardware_concurrency(), 1U)) {
    if (!trace_.empty()) for_option("--trace", [&] { Trace::check_path(options.trace); });
    if (!options.trace_values.empty() && trace_.empty()) throw Problem("--trace-values needs --trace FILE");
    const bool covers = options.coverage || !options.lcov.empty();
    options_ = {chosen_model(options), covers ? &coverage_ : nullptr, options.trace,
                options.trace_values,  chosen_encoding(options),      chosen_engine(options),
                {!options.no_skip}};
  }

  const Coverage& coverage() const { return coverage_; }

  std::vector<FileResults> run(const std::vector<File>& files) {
    std::vector<const Test*> tests;
    for (const File& file : files) {
      for (const Test& one : file.tests) tests.push_back(&one);
    }
    // The name of a trace depends on the tests before it.
    std::optional<TestPool> pool;
    if (trace_.empty()) pool.emplace(tests, options_, jobs_);
    std::vector<FileResults> results;
    std::size_t next = 0;
    for (const File& file : files) {
      fmt::print("{}\n", file.name);
      auto& own = results.emplace_back(FileResults{file.name, {}}).tests;
      for (const Test& one : file.tests)
        own.push_back(show(pool ? await(*pool, next++, tests.size()) : run_test(one, options_)));
      if (!file.mistake.empty()) own.push_back(show({"the file can be read", file.mistake}));
    }
    return results;
  }

 private:
  TestResult await(TestPool& pool, std::size_t index, std::size_t count) {
    while (!pool.wait_for(index, std::chrono::milliseconds{100})) {
      if (!progress_.is_due()) continue;
      const auto [now, end] = pool.time_of(index);
      progress_.show(fmt::format("{} of {} tests done; the next is at {}", pool.finished(), count,
                                 time_so_far(now, end)));
    }
    progress_.clear();
    return pool.take(index);
  }

  TestResult show(TestResult result) {
    fmt::print("  {} {}{}\n{}", result.passed() ? "ok  " : "FAIL", printable(result.name),
               result.was_traced ? fmt::format(" ({})", options_.trace) : "", result.failure);
    static_cast<void>(std::fflush(stdout));
    for (const Diagnostic& warning : std::exchange(result.warnings, {})) {
      if (const auto [text, is_new] = warned_.insert(warning.render()); is_new)
        fmt::print(stderr, "{}\n", *text);
    }
    if (result.was_traced) options_.trace = numbered_trace(trace_, ++traces_ + 1);
    return result;
  }

  fs::path trace_;
  std::size_t jobs_;
  ProgressLine progress_;
  std::size_t traces_ = 0;
  /// Tests that share a program share its warnings.
  std::set<std::string> warned_;
  Coverage coverage_;
  TestOptions options_;
};

void check_outputs(const Options& options, const std::vector<SourcePtr>& scenarios,
                   const std::vector<File>& files) {
  Outputs outputs;
  for (const SourcePtr& scenario : scenarios) outputs.protect(scenario->name());
  if (!options.junit.empty()) for_option("--junit", [&] { outputs.add(options.junit, junit_kind); });
  if (!options.lcov.empty()) for_option("--lcov", [&] { outputs.add(options.lcov, lcov_kind); });
  if (options.trace.empty()) return;
  std::size_t tests = 0;
  for (const File& file : files) tests += file.tests.size();
  for (std::size_t number = 1; number <= tests; ++number)
    for_option("--trace", [&] { outputs.add(numbered_trace(options.trace, number), Trace::kind); });
}

}  // namespace

int test(const Options& options) {
  Suite suite(options);
  const Shard shard = Shard::parse(options.shard);
  const std::vector<SourcePtr> scenarios = find_scenarios(options.arguments, chosen_encoding(options));
  const std::vector<File> files = read_shard(scenarios, shard);
  check_outputs(options, scenarios, files);

  const std::vector<FileResults> results = suite.run(files);
  std::size_t tests = 0;
  std::size_t failures = 0;
  for (const FileResults& file : results) {
    tests += file.tests.size();
    failures += file.failures();
  }
  if (options.coverage) fmt::print("{}", suite.coverage().report());
  fmt::print("{} passed, {} failed\n", tests - failures, failures);
  if (!options.junit.empty()) replace_file(options.junit, junit_report(results));
  if (!options.lcov.empty()) replace_file(options.lcov, suite.coverage().lcov());
  return failures == 0 ? success : failure;
}

}  // namespace hashigo::cli
