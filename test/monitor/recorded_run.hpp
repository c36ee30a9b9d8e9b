// A plant that is driven scan by scan and recorded, as the monitor does it, but with no wall clock.
#pragma once

#include <optional>

#include "monitor/recorder.hpp"
#include "plant/history.hpp"

namespace hashigo::test {

class RecordedRun final : public Witness {
 public:
  /// `path` is a program or a project.
  explicit RecordedRun(const std::string& path);
  RecordedRun(const RecordedRun&) = delete;
  RecordedRun& operator=(const RecordedRun&) = delete;
  ~RecordedRun() = default;

  Loaded loaded;
  Plant& plant = *loaded.plant;
  History history{plant};

  /// Steps apart by semicolons: a time, NAME=VALUE, "force NAME=VALUE", "release NAME", "stall TIME", or
  /// "stop", "start" or "power-cycle" with the name of any PLC.
  void play(std::string_view steps);
  void record();
  std::string finish();

  void before_scan() override;
  void after_scan() override;
  void before_stimulus(std::optional<std::size_t> served) override;
  void note(const Stimulus& stimulus) override;

 private:
  std::string path_;
  std::optional<monitor::Recorder> recorder_;
};

/// Empty if the scenario passes.
std::string replay_failure(const std::string& scenario, bool skips = true);

}  // namespace hashigo::test
