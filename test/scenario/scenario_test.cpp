#include "scenario/quoted_text.hpp"
#include "scenario/test_runner.hpp"
#include "support/catch.hpp"
#include "support/fixtures.hpp"

namespace hashigo::test {
namespace {

std::vector<TestResult> results_of(const std::string& text) {
  std::vector<TestResult> results;
  for (const Test& one : read_scenario(std::make_shared<const Source>("a.scenario", text)))
    results.push_back(run_test(one, {}));
  return results;
}

/// A counter of scans that faults while X0 is on. The commands start on line 8.
std::string failure_of(const std::string& commands) {
  return results_of("test t\n| LD M8000\n| INC D0\n| LD X0\n| MOV K-1 Z0\n| INC D0Z0\n| END\n" + commands)
      .front()
      .failure;
}

}  // namespace

TEST_CASE("a test passes when all that it says holds") {
  for (const auto* commands : {
           "run 3 scans\nexpect D0=3 D0!=2 D0<4 D0<=3 D0>2 D0>=3 D0=3..3 D0!=4..9 D0<99999",
           "RUN 1.5ms # two scans start in it\nExpect d0 = H2, D0 = 1 .. 2\nrun 0.5 ms\nexpect D0=2",
           "run until D0>=7 X0=0 within 1s\nexpect D0=7\nrun until D0=7 within 0s",
           "set D2:f32=0.1\nexpect D2:f32=0.1",
           "set X0=1\nrun 1h\nexpect D0=1\nexpect fault\nset X0=0\nstop\nstart\nrun 1 scan\nexpect D0=1",
           "run until D0=7 within 1s\nrun 10ms\nexpect D0=17",
           "run 2 scans\nnever D0=1\nrun 2 scans",
           "expect D0=0..5 X0=0 for 5ms\nexpect D0=5\nexpect D0 < 9 FOR 3 scans\nexpect D0=8",
           "set D2:f32=nan\nexpect D2:f32=nan D2:f32=-nan D2:f32!=0 D2:f32!=-inf..inf",
           "set D2:f32=inf\nexpect D2:f32=inf D2:f32>3e38 D2:f32!=nan D2:f32=0..inf",
           "set D4:u64=18446744073709551615\nexpect D4:u64>5 D4:u64=1..HFFFFFFFFFFFFFFFF",
       }) {
    CHECK(failure_of(commands).empty());
  }
}

TEST_CASE("a failure names the line, the time, and the expected and actual values") {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"run 5ms\nexpect X0=0 D0=4", "a.scenario:9:1: error: at 5ms: expected D0=4, but D0=5"},
      {"never D0=3 X0=0\nrun 1s", "a.scenario:8:1: error: at 2ms: D0=3 X0=0 must never hold"},
      {"run until D0=-1 within 10ms", "a.scenario:8:1: error: at 10ms: still waiting for D0=-1, with D0=10"},
      {"expect X0=0 D0<3 for 1s", "a.scenario:8:1: error: at 2ms: expected D0<3 to hold until 1s, but D0=3"},
      {"expect D0=1 for 1 scan", "at 0s: expected D0=1, but D0=0"},
      {"set D2:f32=nan\nexpect D2:f32<=inf", "but D2:f32=nan"},
      {"never D0=1 D9=1\nnever D700=1 X0=0\nrun 1s\nset D700=1\nrun 1s", "a.scenario:9:1: error: at 1s"},
      {"expect warning \"never\"", "there has been no warning"},
      {"run 1 scan\nexpect fault", "expected a fault"},
      {"set X0=1\nrun 1s", "a.scenario:9:1: error: the PLC faulted"},
      {"set X0=1\nrun 1s", "a.scenario:6:3: error: at 0s, the PLC stopped"},
      {"set X0=1\nrun 1s\nset X0=0\npower-cycle", "the PLC faulted"},
      {"expect refused", "but it loads"},
      {"| OUT Y0", "the program is refused"},
      {"| OUT Y0\nexpect refused line 1", "expected an error on line 1"},
  };
  for (const auto& [commands, message] : cases) CHECK_SAYS(failure_of(commands), message);
}

TEST_CASE("a mistake in a test fails it, with its place") {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"expcet D0=0", ":8:1: error: 'expcet' is not a command: did you mean expect?"},
      {"expect D0=0 X8=0", ":8:13: error: X8 does not exist"},
      {"expect", "needs at least one"},
      {"expect D0==0", "is not a condition"},
      {"expect D0=5..1", "is empty"},
      {"expect D0!=40000", "holds -32768 to 32767"},
      {"expect D0=0 for", "needs a time"},
      {"expect for 2s", "needs at least one"},
      {"expect D0:f32<nan", "nothing is above or below nan"},
      {"expect warning twice", "write it like 'expect warning"},
      {"expect warning \"twice", "no closing quote"},
      {"restore D0=1", "a state file holds no value called D0"},
      {"restore D200=1.5", "D200 holds whole numbers"},
      {"run 1 scan\nrestore D200=1", "only before its first scan"},
      {"encoding klingon", "there is no encoding called klingon"},
      {"run 5", "is not a time"},
      {"run 1.5 scans", "not a number of scans"},
      {"run until D0=1", "needs a limit"},
      {"pulses X0 10", "write it like 'pulses X0 1000 at 10kHz'"},
      {"pulses Y0 10 at 1Hz", "Y0 is not an input"},
      {"pulses X0 10 at 10", "not a frequency"},
      {"encoder X1 X1 10 at 1Hz", ":8:9: error: an encoder needs two different inputs"},
      {"wire Y0 X1\nwire Y1 X1", "X1 already has a wire"},
      {"clock 2025-02-30", "not a date"},
      {"stop now", "there is no PLC called now"},
      {"scan-time 0ms", "from 1us to 10s"},
      {"model kewei-lp1\nmodel kewei-lp2", "given twice"},
      {"program other.il", "keep one"},
  };
  for (const auto& [commands, message] : cases) CHECK_SAYS(failure_of(commands), message);
  CHECK_SAYS(thrown_by([] { results_of("set X0=1\ntest t"); }),
             "a.scenario:1:1: error: 'set' cannot stand here");
  CHECK_SAYS(thrown_by([] { results_of("# nothing\n"); }), "has no test");
}

TEST_CASE("a value that does not hold for one scan is caught, with and without skipping") {
  const std::string program = "test t\n| LD M8000\n| OUT T0 K600\n| LD T0\n| PLS M0\n| END\n";
  const std::vector<std::pair<const char*, const char*>> cases{
      {"expect M0=0 for 1h", "at 60s: expected M0=0 to hold until 3600s, but M0=1"},
      {"expect TN0<300 for 1h", "at 30s: expected TN0<300"},
      {"run 1s\nexpect TN0!=77 for 1h", "at 7.7s: expected TN0!=77"},
      {"run 1.1s\nexpect M8013=0 for 1h", "at 1.5s: expected M8013=0"},
      {"run 1s\nnever TN0=123\nrun 1h", "at 12.3s: TN0=123 must never hold"},
  };
  for (const bool skips : {true, false}) {
    for (const auto& [commands, message] : cases) {
      const auto tests = read_scenario(std::make_shared<const Source>("a.scenario", program + commands));
      CHECK_SAYS(run_test(tests.front(), {.pacing = {skips}}).failure, message);
    }
  }
}

TEST_CASE("a path may stand in quotes") {
  const ScratchFolder folder;
  const std::string name = "line #2/it's 水 \"new\" $";
  folder.write(name + "/main 1.st", "Count := Count + 1;");
  folder.write(name + "/globals.st", "VAR_GLOBAL Count : INT; END_VAR");
  folder.write(name + "/main 2.st", "Count := Count + 10;");
  folder.write(name + "/model.json", R"({"version": 1, "extends": "leadshine-sc2"})");
  const auto path = [&](const char* file) { return path_in_scenario(name + file); };
  const std::string text = fmt::format(
      "model {0} # a comment\nprogram {1} {2}\ntest t\nrun 1 scan\nonline-change {3}  {2}\nrun 1 "
      "scan\nexpect Count=11",
      path("/model.json"), path("/main 1.st"), path("/globals.st"), path("/main 2.st"));
  CHECK_SAYS(text, R"(program "line #2/it's 水 ""new"" $/main 1.st" ")");
  CHECK_SILENT(run_test(read_scenario(read_source(folder.write("a.scenario", text))).front(), {}).failure);
}

TEST_CASE("a setting inside a test holds for that test alone, and each test has a new PLC") {
  const auto results = results_of(
      "scan-time 10ms\n| LD M8000\n| INC D200\n"
      "test a\nscan-time 5ms\nrun 20ms\nexpect D200=4\n"
      "test b\nrun 20ms\nexpect D200=2\n");
  REQUIRE(results.size() == 2);
  CHECK(results[0].passed());
  CHECK(results[1].passed());
}

}  // namespace hashigo::test
