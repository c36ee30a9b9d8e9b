#include "scenario/junit.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/xml.hpp"

namespace hashigo {
namespace {

std::string test_case(const std::string& file, const TestResult& test) {
  const std::string start =
      fmt::format(R"(    <testcase classname="{}" name="{}")", xml_escaped(file), xml_escaped(test.name));
  if (test.passed()) return start + "/>\n";
  return fmt::format("{}>\n      <failure message=\"{}\">{}</failure>\n    </testcase>\n", start,
                     xml_escaped(test.failure.substr(0, test.failure.find('\n'))), xml_escaped(test.failure));
}

/// Its first element is <testsuites> or <testsuite>, whichever program wrote it.
bool starts_junit(std::string_view lines) {
  std::size_t tag = lines.find('<');
  if (tag != 0) return false;
  while (tag != std::string_view::npos && lines.substr(tag).starts_with("<?")) tag = lines.find('<', tag + 1);
  return tag != std::string_view::npos && lines.substr(tag).starts_with("<testsuite");
}

}  // namespace

const OutputKind junit_kind{"a JUnit report", starts_junit};

std::size_t FileResults::failures() const {
  return static_cast<std::size_t>(
      std::count_if(tests.begin(), tests.end(), [](const auto& test) { return !test.passed(); }));
}

std::string junit_report(const std::vector<FileResults>& files) {
  std::string suites;
  std::size_t tests = 0;
  std::size_t failures = 0;
  for (const FileResults& results : files) {
    tests += results.tests.size();
    failures += results.failures();
    suites += fmt::format("  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\">\n",
                          xml_escaped(results.file), results.tests.size(), results.failures());
    for (const TestResult& test : results.tests) suites += test_case(results.file, test);
    suites += "  </testsuite>\n";
  }
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites tests=\"{}\" "
      "failures=\"{}\">\n{}</testsuites>\n",
      tests, failures, suites);
}

}  // namespace hashigo
