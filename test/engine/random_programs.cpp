#include "engine/random_programs.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "text/quantity.hpp"

namespace hashigo::test {
namespace {

/// Replaces each {name} by what `fill` gives, which may hold more of them.
template <class Fill>
std::string filled(std::string text, Fill fill) {
  for (std::size_t at = text.find('{'); at != std::string::npos; at = text.find('{', at)) {
    const std::size_t length = text.find('}', at) + 1 - at;
    text.replace(at, length, fill(text.substr(at + 1, length - 2)));
  }
  return text;
}

class ListWriter {
 public:
  ListWriter(Dice& dice, Controller controller, bool is_calm)
      : dice_(dice),
        is_fx_(controller != Controller::kewei),
        is_fx3u_(controller == Controller::fx3u),
        is_calm_(is_calm),
        has_indexes_(dice.below(4) > 0) {}

  std::string write() {
    return filled(
        "{rungs}{block}\nMC N0 M40\n{rungs}MCR N0\n{block}\nCJ P1{jump}\n{rungs}P1\n{rungs}P3\nFOR "
        "K3\n{rungs}NEXT\n"
        "{block}\nCALL P2\n{output}\nLD M8002\nSET S0\nSTL S0\n{rungs}{block}\nSET S20\nSTL S20\n{rungs}"
        "OUT T5 K2\nLD T5\nSET S0\nRET\n{rungs}FEND\nP2\n{rungs}SRET\nEND\n",
        [&](const std::string& name) { return part(name); });
  }

 private:
  std::string numbered(const char* letters, int count, int stride = 1) {
    return letters + std::to_string(stride * dice_.below(count));
  }

  std::string output() {
    if (has_indexes_ && dice_.below(6) == 0) return index_change();
    if (is_fx3u_ && dice_.below(6) == 0) return fx3u_output();
    switch (dice_.below(8)) {
      case 0: return dice_.one_of({"OUT", "SET", "RST", "PLS", "PLF"}) + " {coil}{basic}";
      case 1: return dice_.one_of({"OUT {timer}{basic} {preset}", "OUT {timer} {preset}", "RST {timer}"});
      case 2:
        return dice_.one_of(
            {"OUT {counter}{basic} {preset}", "RST {counter}", "RST {register}", "OUT {coil}"});
      case 3:
        return dice_.one_of({"MOV{p} {value} {word}", "CML{p} {value} {word}", "DMOV{p} {long} {pair}",
                             "MOV{p} {value} K2M8{index}"});
      case 4: return dice_.one_of({"INC", "DEC", "NEG", "DINC", "DDEC", "DNEG"}) + "{p} {pair}";
      case 5:
        return dice_.one_of({"ADD", "SUB", "MUL", "DIV", "WAND", "WOR", "WXOR"}) +
               "{p} {value} {value} {word}";
      case 6:
        return dice_.one_of({"DADD", "DSUB", "DMUL", "DDIV", "DAND", "DOR", "DXOR"}) +
               "{p} {long} {long} {pair}";
      default:
        return dice_.one_of(
            {"CMP {value} {value} M4{index}", "DCMP {long} {long} M9", "ALTP {coil}{index}",
             "MOV{p} {timer}{index} {word}", is_fx_ ? "BMOV{p} D0{index} {word} K3" : "OUT {coil}",
             is_fx_ ? "TTMR D30 K1" : "OUT {coil}", is_fx_ ? "STMR T7 K3 M12" : "OUT {coil}"});
    }
  }

  /// An index stays within 0 to 3, except that on an FX, which runs on after an error, it may be anything.
  std::string index_change() {
    if (is_fx_ && dice_.below(6) == 0)
      return dice_.one_of({"MOV{p} {value} Z1", "DEC{p} Z0", "DMOV{p} {long} Z1"});
    return dice_.one_of({"WAND{p} {value} K3 Z0", "WAND{p} K2X0 K3 Z1", "MOV{p} K2 Z0", "MOV{p} K1 Z1",
                         "RST Z0", "WAND{p} {value} K3 V2", "WAND{p} K1X4 K2 Z3", "WAND{p} {timer} K1 V2"});
  }

  std::string fx3u_output() {
    return dice_.one_of({"OUT {register}.3", "SET {register}.F", "RST {register}.0", "MEP\nOUT {coil}",
                         "MEF\nINC {word}", "WSUM{p} D0{index} {pair} K4", "LIMIT{p} K-5 K300 {value} {word}",
                         "ZONE{p} K-5 K300 {value} {word}", "SFL{p} {word} K3", "DEMOV{p} {pair} D20",
                         "DEADD{p} D20 E1.5 D20", "DFLT{p} {pair} D20", "OUT C200 {register}"});
  }

  std::string contact(const std::string& how) {
    if (is_fx3u_ && dice_.below(12) == 0)
      return how + dice_.one_of({" {register}.3", " {register}.F", " C200"});
    const std::string relation = dice_.one_of({"=", "<>", "<", "<=", ">", ">="});
    return dice_.one_of({how + " {bit}", how + " {bit}", (how == "AND" ? "ANI" : how + "I") + " {bit}",
                         (how == "AND" ? "ANI" : how + "I") + " {bit}", how + "P {fixed bit}",
                         how + "F {fixed bit}", how + relation + " {value} {value}",
                         how + "D" + relation + " {long} {long}"});
  }

  std::string part(const std::string& name) {
    if (name == "rungs") return dice_.one_of({"{rung}", "{rung}{rungs}", "{rung}{rung}"});
    if (name == "rung") return dice_.one_of({"{block}\n{output}\n", "{block}\n{output}\n{AND}\n{output}\n"});
    if (name == "block")
      return dice_.one_of({"{LD}", "{LD}", "{block}\n{AND}", "{block}\n{OR}", "{block}\n{AND}\n{OR}",
                           "{block}\n{LD}\n{OR}\nANB", "{block}\n{LD}\n{AND}\nORB", "{LD}\n{OR}\nINV"});
    if (name == "LD" || name == "AND" || name == "OR") return contact(name);
    if (name == "output") return output();
    if (name == "p") return is_calm_ || dice_.below(4) == 0 ? "P" : "";
    const auto rarely = [&](const std::vector<std::string>& choices) {
      return has_indexes_ && dice_.below(5) == 0 ? dice_.one_of(choices) : "";
    };
    if (name == "index") return rarely({"Z0", "Z1", "V2"});
    if (name == "wide") return rarely({"Z0", "Z1"});
    // Only the FX3U has an index on a contact or a coil.
    if (name == "basic") return is_fx3u_ ? "{index}" : "";
    if (name == "jump") return rarely({"Z3"});
    if (name == "coil") return dice_.below(4) == 0 ? numbered("Y", 8) : numbered("M", 16);
    if (name == "bit") return dice_.below(12) == 0 ? "{flag}" : "{device}{basic}";
    if (name == "fixed bit") return dice_.below(12) == 0 ? "{flag}" : "{device}";
    if (name == "flag") return dice_.one_of({"M8020", "M8021", "M8022", "M8013", "M8012", "S20"});
    if (name == "device") return dice_.one_of({numbered("X", 8), "{coil}", "{coil}", "{timer}", "{counter}"});
    if (name == "timer")
      return dice_.one_of({"T0", "T1", "T200", "T201", "T246", is_fx3u_ ? "T256" : "T250", "T250"});
    if (name == "counter") return numbered("C", 3);
    if (name == "preset") return dice_.one_of({"K1", "K3", "K7", "K25", "{register}{basic}", "K3{basic}"});
    const char* letter = is_fx3u_ && dice_.below(5) == 0 ? "R" : "D";
    if (name == "register") return numbered("D", 12);
    if (name == "word") return numbered(letter, 12) + "{index}";
    if (name == "pair") return numbered(letter, 6, 2) + "{wide}";
    if (name == "value")
      return dice_.one_of({"{word}", "{word}", "{word}", "K0", "K1", "K-1", "K32767", "K-32768",
                           "K300{index}", "K1M0{index}"});
    return dice_.one_of(
        {"{pair}", "{pair}", "{pair}", "K0", "K-1", "K2147483647", "K-2147483648", "K70000{wide}"});
  }

  Dice& dice_;
  bool is_fx_;
  bool is_fx3u_;
  bool is_calm_;
  /// A program with none lets the engine and skipping assume more.
  bool has_indexes_;
};

class TextWriter {
 public:
  TextWriter(Dice& dice, bool is_calm) : dice_(dice), is_calm_(is_calm) {}

  std::string write() {
    std::string text =
        "FUNCTION Twice : DINT\nVAR_INPUT n : DINT; END_VAR\nTwice := n + n;\nEND_FUNCTION\nPROGRAM "
        "MAIN\nVAR\n";
    for (const std::string& type : types_) {
      const char* start = type.ends_with("REAL") ? "1.5" : "101";
      text +=
          fmt::format("{0}_0 : {0} := {1}; {0}_1, {0}_2 : {0}; {0}_a : ARRAY[-2..5] OF {0};\n", type, start);
    }
    text +=
        "Flag0, Flag1, Flag2 : BOOL; i, j : INT; k : USINT; On0, On1 : TON; Off : TOF; Pulse : TP; Rise : "
        "R_TRIG; "
        "Shown : TIME;\n";
    // A pointer makes the native engine assume nothing.
    if (dice_.below(5) == 0)
      text += "p : POINTER TO BYTE;\nEND_VAR\np := ADR(Flag0); p^ := 3;\n";
    else
      text += "END_VAR\n";
    text += "{timer}{timer}Rise(CLK := {bit});\n";
    text += is_calm_ ? "IF Rise.Q THEN\n{statements}END_IF;\n" : "{statements}{statements}";
    return filled(text + "END_PROGRAM\n", [&](const std::string& name) { return part(name); });
  }

 private:
  std::string expression(const std::string& type, int depth) {
    const auto inner = [&] { return fmt::format("{{{} {}}}", type, depth - 1); };
    const bool is_real = type.ends_with("REAL");
    if (depth <= 0)
      return dice_.one_of(
          {place(type), place(type), place(type), is_real ? "2.5" : "3", is_real ? "1.0E30" : "127"});
    const std::string other = dice_.one_of(types_);
    if (dice_.below(5) == 0 && other != type) return fmt::format("{}_TO_{}({})", other, type, place(other));
    if (dice_.below(6) == 0)
      return fmt::format("{}({}, {})", dice_.one_of({"MIN", "MAX"}), place(type), inner());
    const std::string sign = is_real ? dice_.one_of({"+", "-", "*"})
                                     : dice_.one_of({"+", "-", "*", "/", "MOD", "AND", "OR", "XOR"});
    return fmt::format("({} {} {})", place(type), sign, inner());
  }

  std::string place(const std::string& type) {
    return type + dice_.one_of({"_0", "_1", "_2", "_a[1]", depth_ > 0 ? "_a[i]" : "_a[-2]"});
  }

  std::string loop() {
    const std::string head =
        depth_++ > 0 ? dice_.one_of({"j := 0 TO 2", "k := 1 TO 9 BY 4", "j := 3 TO i BY -1"})
                     : dice_.one_of({"i := -2 TO 5", "i := 5 TO -2 BY -3", "i := 0 TO 4", "i := 2 TO 1"});
    const std::string body = filled(depth_ > 1 ? "{simple}{simple}" : "{statements}",
                                    [&](const std::string& name) { return part(name); });
    --depth_;
    return fmt::format("FOR {} DO\n{}{}END_FOR;\n", head, body,
                       dice_.one_of({"", "", "IF {bit} THEN EXIT; END_IF;\n"}));
  }

  std::string part(const std::string& name) {
    const std::string type = dice_.one_of(types_);
    if (name == "statements")
      return dice_.one_of({"{statement}{statement}", "{statement}{statement}{statement}"});
    if (name == "statement") {
      if (dice_.below(3) == 0) return loop();
      return dice_.one_of({"{simple}", "{simple}", "IF {bit} THEN {simple}END_IF;\n",
                           "IF {bit} THEN {simple}ELSE {simple}END_IF;\n"});
    }
    if (name == "simple") {
      if (dice_.below(4) == 0)
        return dice_.one_of({"Flag0 := {bit};\n", "Flag1 := {bit};\n", "Y0 := {bit};\n",
                             "INT_0.3 := {bit};\n", "DINT_1.9 := {bit};\n",
                             type + "_1 := " + type + "_1 + 1;\n", "DINT_1 := Twice(DINT_0);\n"});
      const std::string target = place(type);
      return fmt::format("{} := {{{} {}}};\n", target, type, dice_.below(3));
    }
    if (name == "timer")
      return dice_.one_of({"On0(IN := {bit}, PT := T#70MS);\n", "On1(IN := {bit}, PT := T#1S);\n",
                           "Off(IN := {bit}, PT := T#300MS);\n",
                           "IF {bit} THEN Pulse(IN := {bit}, PT := T#150MS); END_IF;\n",
                           "On0(IN := {bit}, PT := T#200MS, ET => Shown);\n"});
    if (name == "bit") {
      const std::string left = place(type);
      const std::string comparison =
          fmt::format("({} {} {{{} 0}})", left, dice_.one_of({"=", "<>", "<", "<=", ">", ">="}), type);
      return dice_.one_of({"X0", "X1", "X2", "Flag0", "Flag1", "On0.Q", "On1.Q", "Off.Q", "Pulse.Q",
                           "INT_0.3", comparison, comparison, "NOT {bit}", "({bit} AND {bit})",
                           "({bit} OR {bit})", "({bit} XOR {bit})"});
    }
    return expression(name.substr(0, name.find(' ')), name.back() - '0');
  }

  Dice& dice_;
  bool is_calm_;
  int depth_ = 0;
  std::vector<std::string> types_{"SINT",  "USINT", "INT",   "UINT", "DINT",
                                  "UDINT", "LINT",  "ULINT", "REAL", "LREAL"};
};

}  // namespace

unsigned seeds() {
  const char* wanted = std::getenv("HASHIGO_SEEDS");
  return static_cast<unsigned>(parse_integer(wanted == nullptr ? "" : wanted).value_or(60));
}

std::string random_list(Dice& dice, Controller controller, bool is_calm) {
  return ListWriter(dice, controller, is_calm).write();
}

std::string random_text(Dice& dice, bool is_calm) { return TextWriter(dice, is_calm).write(); }

}  // namespace hashigo::test
