// Test results as the JUnit XML that CI servers read.
#pragma once

#include <string>
#include <vector>

#include "scenario/test_runner.hpp"
#include "text/outputs.hpp"

namespace hashigo {

struct FileResults {
  std::string file;
  std::vector<TestResult> tests;

  std::size_t failures() const;
};

std::string junit_report(const std::vector<FileResults>& files);

extern const OutputKind junit_kind;

}  // namespace hashigo
