#include "scenario/test_runner.hpp"
#include "support/catch.hpp"
#include "support/fixtures.hpp"
#include "text/spelling.hpp"

namespace hashigo::test {
namespace {

/// The warnings about inputs, which must be the same with and without skipping. Slashes stand for line ends.
std::string input_warnings_of(std::string_view text) {
  const auto tests = read_scenario(std::make_shared<const Source>(
      HASHIGO_SOURCE_DIR "/test/scenarios/a.scenario", "test t\n" + lines_of(text)));
  std::array<std::vector<std::string>, 2> given;
  for (const bool skips : {false, true}) {
    const TestResult result = run_test(tests.front(), {.pacing = {skips}});
    CHECK_SILENT(result.failure);
    for (const Diagnostic& one : result.warnings) {
      const std::size_t end = std::min(one.message.find(", so"), one.message.size());
      if (contains(one.message, "swallowed") || contains(one.message, " drives "))
        given.at(skips ? 1 : 0)
            .push_back(fmt::format("{}: {}", one.location.line, one.message.substr(0, end)));
    }
  }
  CHECK(given[0] == given[1]);
  return joined(given[0], "\n");
}

}  // namespace

TEST_CASE("an input whose filter swallows pulses gives one warning, at the line that reads it") {
  CHECK(input_warnings_of("| LD M8012 / | PLS M0 / | LD M0 / | OUT Y10 / | LDP X2 / | INC D0 / | END / wire "
                          "Y10 X2 / run 10s") ==
        "5: X2's input filter of 10ms swallowed a pulse: X2 was on for only 1ms");
  CHECK(input_warnings_of("| LD M8000 / | MOV K3 D8020 / | LD X10 / | OUT Y0 / | END / run 1s / pulses X10 5 "
                          "at 100Hz / run 1s / "
                          "pulses X10 5 at 250Hz / run 1s / pulses X10 5 at 1kHz / run 1s") ==
        "3: X10's input filter of 3ms swallowed a pulse: X10 was on for only 2ms");
}

TEST_CASE("a switch that an axis passes too fast gives the warning") {
  const ScratchFolder folder;
  folder.write("a.il", "LD M8000\nDPLSY K10000 K0 Y0\nLD X10\nSET Y10\nEND\n");
  const std::string project = folder.write("a.json", R"({"plcs": {"main": {"program": "a.il",
      "axes": {"slide": {"kind": "stepper", "pulse": "Y0", "switches": {"X10": {"from": 1000, "to": 1039}}}}}}})");
  CHECK(input_warnings_of("program " + project + " / run 1s / expect Y10=0") ==
        "3: X10's input filter of 10ms swallowed a pulse: X10 was on for only 4ms");
}

TEST_CASE("pulses that are not lost give no warning") {
  const std::string pulses = " / | END / run 5ms / pulses X0 50 at 1kHz / run 1s";
  const std::string early = "| LD M8000 / | REFF K1 / | LDP X0 / | INC D0 / | END";
  for (const std::string& text : std::vector<std::string>{
           "| LD X1 / | OUT Y0" + pulses,
           "| LD X0 / | OUT Y0 / | LD M0 / | DHSCS K10 C235 Y1" + pulses,
           "| LD X0 / | OUT Y0 / | LD M0 / | SPD X0 K100 D0" + pulses,
           "| LD X0 / | OUT Y0 / | FEND / | I001 / | LD M8000 / | INC D0 / | IRET" + pulses,
           "model mitsubishi-fx3u / | EI / | LD X0 / | OR M8170 / | OUT Y0" + pulses,
           "model mitsubishi-fx3u / " + early + " / pulses X0 5 at 100Hz / run 1s / expect D0=5",
           "| LD X0 / | OUT Y0 / | END / pulses X0 5 at 40Hz / run 1s",
           "| LD X0 / | OUT Y0 / | END / set X0=1 / run 1 scan / set X0=0 / run 1s",
           "| LD X0 / | OUT Y0 / | END / stop / pulses X0 5 at 1kHz / run 1s",
           "| LD X2 / | OUT Y0 / | END / wire Y10 X2 / force X2=1 / set X3=1 K1X4=15 / run 1s",
       }) {
    INFO(text);
    CHECK_SILENT(input_warnings_of(text));
  }
}

TEST_CASE("setting what the plant drives gives one warning") {
  CHECK(input_warnings_of("| LD X1 / | OR X2 / | OUT Y0 / | END / wire Y10 X2 / set X2=1 / run 1s / set X2=0 "
                          "K2X0=0 / power-cycle / set X2=1") == "2: a wire drives X2");
  CHECK_SILENT(input_warnings_of(
      "model xinje-xs / language st / | %QX0.1 := %IX0.1; / | %QX0.2 := %IX0.2; / wire %QX0.0 %IX0.2 / "
      "set %IX0.1=1 %IB1=1 / run 1s"));
  CHECK(input_warnings_of("model xinje-xs / language st / | %QX0.1 := %IX0.1; / | %QX0.2 := %IX0.2; / wire "
                          "%QX0.0 %IX0.2 / set %IB0=1") == "2: a wire drives %IX0.2");
  CHECK_SAYS(input_warnings_of("program ../../examples/flying-shear/project.json / set X2=1"),
             "a switch of the axis Carriage drives X2");
}

TEST_CASE("so does a master that writes it through the PLC's own port, unless it changes nothing") {
  const std::string slave =
      "| LD M8002 / | MOV H431 D8120 / | MOV K1 D7998 / | END / wire Y10 X2 / run 1 scan / send com1 01 05 "
      "40 02 ";
  // No line names X2, so the warning is about the whole file.
  CHECK(input_warnings_of(slave + "FF 00 crc / run 1s") == "0: a wire drives X2");
  CHECK_SILENT(input_warnings_of(slave + "00 00 crc / run 1s"));
}

}  // namespace hashigo::test
