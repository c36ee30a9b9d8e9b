#include "engine/latches.hpp"
#include "engine/random_programs.hpp"
#include "monitor/recorded_run.hpp"
#include "protocols/line_protocols.hpp"
#include "protocols/modbus_tcp.hpp"
#include "support/catch.hpp"
#include "support/fixtures.hpp"
#include "support/runner.hpp"
#include "text/spelling.hpp"

namespace hashigo::test {
namespace {

using namespace std::chrono_literals;

std::string passing_scenario(RecordedRun& run) {
  std::string scenario = run.finish();
  INFO(scenario);
  for (const bool skips : {true, false}) CHECK_SILENT(replay_failure(scenario, skips));
  return scenario;
}

std::string recording_of(const std::string& path, std::string_view before, std::string_view steps) {
  RecordedRun run(path);
  run.play(before);
  run.record();
  run.play(steps);
  return passing_scenario(run);
}

}  // namespace

TEST_CASE("a recording says what was done, what changed and what held") {
  const ScratchFolder folder;
  const auto program = [&](std::string_view extra) {
    return folder.write(
        "a.il",
        lines_of(fmt::format(
            "LD X0 / OUT Y0 / OUT T0 K10 / LD T0 / MOVP K7 D0 / LD X1 / OUT Y1 / MOV K1 D1 / {}END", extra)));
  };
  const std::string scenario = recording_of(program(""), "250ms", "100ms; X0=1; 1.5s");
  CHECK_SAYS(scenario, R"(
  # These outputs did not change.
  never Y1=1

  expect Y0=0 D0=0 for 100ms
  set X0=1
  run 1 scan
  expect Y0=1
  expect Y0=1 D0=0 T0=0 for 999ms
  run 1 scan
  expect D0=7 T0=1
  expect Y0=1 D0=7 for 499ms
  # These values have not changed.
  expect D1=0
)");
  for (const char* change :
       {"LD= T0 K5 / RST Y0 / ", "LD= T0 K5 / OUT Y1 / ", "LD T0 / MOV K8 D0 / ", "LD T0 / MOV K8 D1 / "}) {
    program(change);
    CHECK_SAYS(replay_failure(scenario), ": error: at ");
  }
}

TEST_CASE("a recording checks how each value has ended, and what a block retains") {
  const ScratchFolder folder;
  const auto program = [&](std::string_view last, int factor) {
    return folder.write("a.st", fmt::format(R"(// model: leadshine-sc2
FUNCTION_BLOCK Meter VAR_INPUT Go : BOOL; END_VAR VAR RETAIN Total : INT; END_VAR
IF Go THEN Total := 7 * {}; END_IF;
END_FUNCTION_BLOCK
PROGRAM MAIN VAR One : Meter; END_VAR
One(Go := X0);
IF X0 THEN M5 := TRUE; ELSIF X1 THEN M5 := FALSE; ELSIF X2 THEN M5 := {}; END_IF;
END_PROGRAM)",
                                            factor, last));
  };
  const std::string scenario =
      recording_of(program("FALSE", 3), "1ms", "X0=1; 1s; X0=0 X1=1; 1s; X1=0 X2=1; 1s");
  program("TRUE", 3);
  CHECK_SAYS(replay_failure(scenario), "expected M5=0");
  program("FALSE", 4);
  CHECK_SAYS(replay_failure(scenario), "Total=21");
}

TEST_CASE("recording keeps the bits of a retained NaN that devices show") {
  const ScratchFolder folder;
  RecordedRun run(folder.write(
      "a.st", "// model: xinje-xs\nVAR_GLOBAL RETAIN F AT %MD10 : REAL; END_VAR PROGRAM MAIN ; END_PROGRAM"));
  run.play("%MD10=4294967291; 1ms");
  run.record();
  CHECK(run.plant.read(run.plant.resolve("%MD10")) == Number{std::int64_t{4294967291}});
}

TEST_CASE("values that change in every scan are checked now and then, so that a recording stays short") {
  const ScratchFolder folder;
  const std::string list = "LD M8000 / DADD D0 K{} D0 / ALT Y0 / END";
  const std::string scenario =
      recording_of(folder.write("a.il", lines_of(fmt::format(fmt::runtime(list), 3))), "1ms", "20s");
  CHECK(scenario.size() < 4000);
  CHECK_SAYS(scenario, "D0:i32=60000");
  folder.write("a.il", lines_of("LD M8000 / DADD D0 K3 D0 / ALT Y0 / LDD= D0 K30000 / DINC D0 / END"));
  CHECK_SAYS(replay_failure(scenario), "expected D0:i32=");
}

TEST_CASE("a recording that grows too long ends where it can still pass") {
  const ScratchFolder folder;
  const std::string long_name(2000, 'V');
  RecordedRun run(folder.write(
      "a.st", fmt::format("// model: leadshine-sc2\nVAR {0} : INT; END_VAR\n{0} := {0} + 1;", long_name)));
  run.record();
  for (int i = 0; i < 3000; ++i) run.play(long_name + "=5; 1ms");
  const std::string scenario = run.finish();
  CHECK(scenario.size() < monitor::longest_recording + 20'000);
  CHECK(scenario.ends_with("since it had grown too long.\n"));
  CHECK_SILENT(replay_failure(scenario));
}

TEST_CASE("recording keeps every latched value, with or without a name, and so does its test") {
  const ScratchFolder folder;
  const std::string text = R"(// model: xinje-xs
VAR_GLOBAL RETAIN
  Big, Odd : REAL; Name : STRING; Wide : WSTRING; Fine : LTIME; Edge : R_TRIG; Edges : INT; Ran : BOOL;
END_VAR
PROGRAM PLC_PRG
VAR Copy : STRING; Twice : REAL; END_VAR
IF NOT Ran THEN Fine := LTIME#1234US; END_IF;
Ran := TRUE;
Edge(CLK := %IX0.0);
IF Edge.Q THEN Edges := Edges + 1; END_IF;
Copy := Name; Twice := Big * 2.0; %QX0.0 := Fine = LTIME#1234US;
END_PROGRAM
)";
  const std::string timer =
      "; model: mitsubishi-fx3u / LD X0 / OUT T250 K10 / LD T250 / OUT Y0 / LD X1 / TWR D0 / LD M8000 / TRD "
      "D10 / END";
  for (const auto& [path, before] : std::vector<std::pair<std::string, std::string>>{
           {folder.write("a.st", text),
            R"(%IX0.0=1 Big=-inf Odd=nan Name='it$'s #1 $CB$AE$FF' Wide="$D83D水"; 5ms)"},
           {folder.write("a.il", lines_of(timer)),
            "X0=1 X1=1 D1=1 D2=1 D6=3; 1ms; X1=0; 2.55s; X0=0; 1ms; TN250=5 T250=0 X0=1; 1ms"}}) {
    RecordedRun run(path);
    run.play(before);
    Plc restarted = run.plant.plc();
    restarted.run_until(restarted.next_scan());
    restarted.power_cycle();
    run.record();
    CHECK(latches_of(run.plant.plc()) == latches_of(restarted));
    run.play("1.5s");
    CHECK_SAYS(passing_scenario(run), "  restore ");
  }
}

TEST_CASE("a recording has forces, STOP, stalls and faults at the moments at which they came") {
  const ScratchFolder folder;
  folder.write(
      "a.il",
      lines_of(
          "LD M8002 / EI / RST M8050 / LD X1 / DPLSY K20000 K0 Y0 / LD M0 / OUT Y10 / LD X2 / MOV K-1 Z0 / "
          "INC D0Z0 / FEND / I001 / LD M8000 / DHCMOV D8131 D20 K0 / SET Y11 / IRET / END"));
  const std::string project =
      folder.write("a.json", R"({"plcs": {"main": {"program": "a.il", "scan_time": "7ms",
      "set": "D5=3,M0=1@300ms,M0=0@20ms", "axes": {"slide": {"kind": "stepper", "pulse": "Y0", "switches": {"X3": {"from": 900}}}}}}})");
  const std::string scenario =
      recording_of(project, "X1=1; force D7=9; 100ms",
                   "50ms; X0=1; 30ms; stop; 20ms; start; 30ms; stall 123ms; force Y10=0; 200ms; release Y10; "
                   "30ms; X2=1; 30ms; X2=0; start; 30ms; power-cycle; 30ms");
  for (const char* line :
       {"  force D7=9\n", "  set slide.position=", "  stall 123ms\n", "  expect fault\n", " D5=3"})
    CHECK_SAYS(scenario, line);
}

TEST_CASE("a value that an option sets for later is recorded when it is set") {
  const ScratchFolder folder;
  RecordedRun run(folder.write("a.il", lines_of("LD X0 / OUT Y0 / END")));
  run.loaded.set("X0=1@50ms");
  run.play("10ms");
  run.record();
  run.play("100ms");
  CHECK_SAYS(passing_scenario(run), "expect Y0=0 for 40ms\n  set X0=1\n");
}

TEST_CASE("only the requests that change something are recorded") {
  const ScratchFolder folder;
  RecordedRun run(folder.write("a.il", lines_of("LD> D1 K5 / OUT Y0 / END")));
  const auto server = make_modbus_tcp_server(run.plant.plc().model(), {});
  run.record();
  for (int i = 0; i < 20; ++i) {
    run.plant.serve(0, server, modbus::tcp_frame(1, 1, Bytes{0x03, 0x10, 0x00, 0x00, 0x02}), {});
    run.plant.serve(0, server, modbus::tcp_frame(1, 1, Bytes{0x10, 0x10, 0x00, 0x00, 0x02, 4, 0, 0, 0, 9}),
                    {});
    run.play("10ms");
  }
  CHECK_SAYS(passing_scenario(run),
             "\n  set D1=9\n  run 1 scan\n  expect Y0=1\n  expect Y0=1 D1=9 for 199ms\n");
}

TEST_CASE("a change of program ends a recording, and the next is of the new program") {
  const ScratchFolder folder;
  const auto text = [](const char* front) {
    return fmt::format("// model: leadshine-sc2\nVAR {}Count : INT; END_VAR\nIF X0 THEN Count := 5; END_IF;",
                       front);
  };
  const std::string path = folder.write("a.st", text(""));
  RecordedRun run(path);
  run.record();
  run.play("5ms; X0=1; 5ms");
  const std::string changed = text("Front : ARRAY[0..9] OF LREAL; ");
  run.plant.apply(
      stimulus::Reload{0, load_program({std::make_shared<const Source>(path, changed)}, nullptr).program});
  run.play("5ms");
  const std::string scenario = passing_scenario(run);
  CHECK_SAYS(scenario, "for 4ms\n  # These values have ended so.");
  CHECK(scenario.ends_with("  # The recording ended here, since the program was changed.\n"));
  folder.write("a.st", changed);
  run.record();
  run.play("Front[9]=1.5; 5ms");
  CHECK_SAYS(passing_scenario(run), "Count=5");
}

TEST_CASE("the history goes through a recording's restart as the plant did") {
  RecordedRun run(HASHIGO_SOURCE_DIR "/examples/positioning-axis/project.json");
  run.play("20ms; X10=1; 50ms");
  run.record();
  run.play("X10=0; 30ms; X10=1; 50ms; stop; 5ms; start; 5ms");
  const Plant replayed =
      run.history.excerpt(1, run.history.scans()).replay([](Plant& /*then*/, ScanNumber /*scan*/) {});
  CHECK_SILENT(first_difference(run.plant.plc(), replayed.plc()));
  CHECK(replayed.stations()[0].outside_memory() == run.plant.stations()[0].outside_memory());
}

TEST_CASE("recordings of random programs pass") {
  const ScratchFolder folder;
  const std::array models{"kewei-lp2", "mitsubishi-fx2n", "mitsubishi-fx3u"};
  for (unsigned seed = 0; seed < seeds() / 3; ++seed) {
    Dice dice(seed);
    const unsigned kind = seed / 2 % 4;
    const std::string text = kind < 3 ? fmt::format("; model: {}\n", models.at(kind)) +
                                            random_list(dice, static_cast<Controller>(kind), seed % 2 == 1)
                                      : "// model: leadshine-sc2\n" + random_text(dice, seed % 2 == 1);
    const auto steps = [&] {
      std::vector<std::string> some;
      some.reserve(10);
      for (int i = 0; i < 10; ++i) {
        some.push_back(fmt::format(
            "{}; {}ms",
            dice.below(4) > 0
                ? fmt::format("K2X0={}", dice.below(256))
                : dice.one_of({"stop", "start", "power-cycle", "force X1=1", "release X1", "stall 33ms"}),
            dice.below(100)));
      }
      return joined(some, "; ");
    };
    INFO(text);
    const std::string before = steps();
    recording_of(folder.write(kind < 3 ? "a.il" : "a.st", text), before, steps());
  }
}

}  // namespace hashigo::test
