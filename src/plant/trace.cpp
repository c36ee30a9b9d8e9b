#include "plant/trace.hpp"

#include <algorithm>
#include <bit>
#include <set>
#include <utility>

#include "text/csv.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

/// Longer rows of devices, such as a table, are shown by their first alone, and longer arrays not at all.
constexpr int longest_row = 4;
constexpr std::size_t most_variables = 100'000;
constexpr std::size_t most_signals = 1'000'000;

std::string suffix_for(const Parameter& parameter, const Address& address) {
  if (size_of(parameter.type) <= size_of(address.type())) return "";
  return parameter.type == Type::f32 ? ":f32" : parameter.type == Type::i64 ? ":i64" : ":i32";
}

void add_names(const Model& model, const Parameter& parameter, const Operand& operand,
               std::vector<std::string>& names) {
  const Address& address = operand.address;
  if (operand.index) names.push_back(operand.index->source.name());
  if (address.device == nullptr || operand.kind == kinds::no_input) return;
  if (operand.group_bits > 0)
    return names.push_back(fmt::format("K{}{}", operand.group_bits / 4, address.name()));
  if (parameter.by_number && address.device->kind == DeviceKind::current_value)
    names.push_back(operand.text.substr(0, operand.text.find_first_of(decimal_digits)) +
                    std::to_string(address.number));
  const Offset stride = parameter.by_number ? 0 : size_of(parameter.type);
  for (int i = 0; i < (parameter.count > longest_row ? 1 : std::max(parameter.count, 1)); ++i) {
    const Address one =
        i == 0 ? address : *model.address_at(address.offset() + static_cast<Offset>(i) * stride);
    names.push_back(one.name() + (parameter.by_number ? "" : suffix_for(parameter, one)));
  }
}

void add_used_values(const Plant& plant, std::size_t station, std::vector<PlantValue>& values) {
  const Program& program = plant.plc(station).program();
  std::vector<std::string> names;
  for (const Statement& statement : program.statements) {
    for (std::size_t i = 0; i < statement.operands.size(); ++i)
      add_names(*program.model, statement.form->parameters[i], statement.operands[i], names);
  }
  names.insert(names.end(), program.named_devices.begin(), program.named_devices.end());
  if (program.variables) {
    program.variables->for_each_leaf([&](const Leaf& leaf) {
      const auto mark = leaf.name.find('#');
      if (leaf.is_hidden || leaf.numbers.count() > longest_row || names.size() > most_variables) return;
      for (int i = leaf.numbers.first; i <= leaf.numbers.last; ++i)
        names.push_back(mark == std::string::npos ? leaf.name
                                                  : fmt::format("{}{}]", leaf.name.substr(0, mark), i));
    });
  }
  const auto before = std::ssize(values);
  for (const std::string& name : std::set(names.begin(), names.end()))
    values.push_back(plant.resolve(name, station));
  std::stable_sort(values.begin() + before, values.end(),
                   [](const PlantValue& a, const PlantValue& b) { return a.offset < b.offset; });
  for (const PlantValue& value : plant.stations()[station].outside_values())
    values.push_back(plant.resolve(value.name, station));
}

std::vector<PlantValue> used_values(const Plant& plant) {
  std::vector<PlantValue> values;
  for (std::size_t station = 0; station < plant.stations().size(); ++station) {
    add_used_values(plant, station, values);
    if (values.size() > most_signals)
      throw Problem(
          "a trace holds at most {} values, and this plant has more: choose some with --trace-values",
          most_signals);
  }
  return values;
}

/// The wave on its terminal, if it is an input or an output.
std::optional<Wave> wave_of(const Plant& plant, const PlantValue& value) {
  if (value.address.device == nullptr || value.shape != ValueRef::Shape::whole) return std::nullopt;
  if (value.address.device->kind == DeviceKind::input)
    return plant.plc(value.station).input_wave(value.address.number);
  if (value.address.device->kind == DeviceKind::output)
    return plant.plc(value.station).output_wave(value.address.number);
  return std::nullopt;
}

/// VCD names a signal by a few printable characters.
std::string identifier(std::size_t index) {
  constexpr std::size_t choices = '~' - '!' + 1;
  std::string text(1, static_cast<char>('!' + index % choices));
  return index < choices ? text : text + identifier(index / choices - 1);
}

std::string vcd_change(const PlantValue& value, const Number& number, std::size_t index) {
  if (is_text(value.type)) {
    std::string text = value.format(number);
    std::replace(text.begin(), text.end(), ' ', '_');
    return fmt::format("s{} {}\n", text, identifier(index));
  }
  if (value.is_real()) return fmt::format("r{} {}\n", value.format(number), identifier(index));
  const auto bits = static_cast<std::uint64_t>(std::get<std::int64_t>(number));
  if (value.width() == 1) return fmt::format("{}{}\n", bits, identifier(index));
  return fmt::format("b{:b} {}\n", bits & (~std::uint64_t{0} >> (64 - value.width())), identifier(index));
}

/// By their bits, so that a value that is not a number does not seem to change for ever.
bool same(const Number& a, const Number& b) {
  if (!std::holds_alternative<double>(a)) return a == b;
  return std::bit_cast<std::uint64_t>(std::get<double>(a)) ==
         std::bit_cast<std::uint64_t>(std::get<double>(b));
}

/// A viewer would take a colon for a range of bits, a dot for a scope, and a space for the end.
std::string vcd_name(std::string name) {
  std::replace_if(
      name.begin(), name.end(),
      [](char c) { return std::string_view(":.[] \t$").find(c) != std::string_view::npos; }, '_');
  return name;
}

std::string vcd_variable(const PlantValue& value, std::size_t index, const std::string& name) {
  return fmt::format("$var {} {} {} {} $end\n",
                     is_text(value.type)     ? "string"
                     : value.is_real()       ? "real"
                     : is_signed(value.type) ? "integer"
                                             : "wire",
                     value.is_real() ? 64 : value.width(), identifier(index), vcd_name(name));
}

std::string comment_of(const Plant& plant, const PlantValue& value) {
  const Program& program = plant.plc(value.station).program();
  const std::string_view own = program.comment_of(value.name.substr(value.name.find('/') + 1));
  // A variable has the comment of the device that it lies on.
  return std::string(own.empty() && value.address.device != nullptr ? program.comment_of(value.address.name())
                                                                    : own);
}

bool ends_in_vcd(const std::string& path) {
  Trace::check_path(path);
  return lower(path).ends_with(".vcd");
}

/// A user's own table may begin with "time" too, but hardly with a time in nine decimal places.
bool starts_trace(std::string_view lines) {
  if (lines.starts_with("$version hashigo")) return true;
  const std::vector<CsvRow> rows = read_csv(lines, ',', 2);
  if (rows.empty() || rows.front().front().text != "time") return false;
  const std::string& time = rows.back().front().text;
  const std::size_t point = time.find_first_not_of(decimal_digits);
  // A run that is killed may leave no more than the heading.
  return rows.size() == 1 || (point + 10 == time.size() && point == time.find_last_not_of(decimal_digits));
}

}  // namespace

const OutputKind Trace::kind{"a trace", starts_trace};

void Trace::check_path(const std::string& path) {
  if (!lower(path).ends_with(".vcd") && !lower(path).ends_with(".csv"))
    throw Problem("{} must end in .vcd or .csv", path);
}

Trace::Trace(const std::string& path, const std::vector<std::string>& names, Plant& plant)
    : is_vcd_(ends_in_vcd(path)),
      signals_([&] {
        std::vector<Signal> signals;
        for (const std::string& name : names) signals.push_back({plant.resolve(trim(name))});
        for (const PlantValue& value : names.empty() ? used_values(plant) : std::vector<PlantValue>{})
          signals.push_back({value});
        return signals;
      }()),
      path_(path),
      time_(plant.now()) {
  for (const Station& station : plant.stations()) programs_.push_back(station.plc.code().program);
  header_ = is_vcd_ ? vcd_header(plant) : csv_header(plant);
  plant.set_observer(this);
}

std::string Trace::vcd_header(const Plant& plant) const {
  std::string remarks;
  std::string commented;
  std::string plain;
  for (std::size_t i = 0; i < signals_.size(); ++i) {
    const PlantValue& value = signals_[i].value;
    plain += vcd_variable(value, i, value.name);
    std::string comment = comment_of(plant, value);
    if (comment.empty()) continue;
    std::replace(comment.begin(), comment.end(), '$', '_');
    remarks += fmt::format("$comment {}: {} $end\n", value.name, comment);
    // A viewer shows no remarks, so the signal has a second name, in a scope of its own.
    commented += vcd_variable(value, i, value.name + ' ' + comment);
  }
  const auto scope = [](std::string_view name, const std::string& variables) {
    return fmt::format("$scope module {} $end\n{}$upscope $end\n", name, variables);
  };
  return fmt::format("$version hashigo $end\n$timescale 1ns $end\n{}{}{}$enddefinitions $end\n", remarks,
                     commented.empty() ? "" : scope("comments", commented), scope("plc", plain));
}

std::string Trace::csv_header(const Plant& plant) const {
  std::string text = "time";
  std::vector<std::string> comments;
  for (const Signal& signal : signals_) {
    text += "," + csv_cell(signal.value.name);
    if (const std::string comment = comment_of(plant, signal.value); !comment.empty())
      comments.push_back(signal.value.name + ": " + comment);
  }
  // Scripts find a column by its name, so the comments have a heading to themselves, with nothing below it.
  return text + (comments.empty() ? "" : "," + csv_cell(joined(comments, "; "))) + '\n';
}

void Trace::find_values_again(const Plant& plant) {
  for (std::size_t station = 0; station < programs_.size(); ++station) {
    const ProgramPtr& program = plant.plc(station).code().program;
    if (programs_[station] == program) continue;
    programs_[station] = program;
    for (Signal& signal : signals_) {
      if (signal.value.station != station) continue;
      const auto found = plant.find_again(signal.value);
      signal.has_gone = !found;
      signal.value = found.value_or(signal.value);
    }
  }
}

void Trace::observe(const Plant& plant) {
  if (plant.now() != time_) write_changes();
  time_ = plant.now();
  find_values_again(plant);
  for (Signal& signal : signals_) {
    if (signal.has_gone) continue;
    const auto wave = wave_of(plant, signal.value);
    signal.now = wave ? Number{std::int64_t{WaveReader{*wave, wave->edges_by(time_)}.level() ? 1 : 0}}
                      : plant.read(signal.value);
  }
}

std::vector<PlantValue> Trace::watched() const {
  std::vector<PlantValue> values;
  for (const Signal& signal : signals_) {
    if (!signal.has_gone) values.push_back(signal.value);
  }
  return values;
}

Duration Trace::next_look(const Plant& plant) const {
  Duration next = never;
  for (const Signal& signal : signals_) {
    if (const auto wave = wave_of(plant, signal.value))
      next = std::min(next, wave->time_of(wave->edges_by(plant.now()) + 1));
  }
  return next;
}

void Trace::write_changes() {
  const auto has_changed = [](const Signal& signal) {
    return !signal.written || !same(*signal.written, signal.now);
  };
  if (std::none_of(signals_.begin(), signals_.end(), has_changed)) return;
  constexpr std::int64_t second = 1'000'000'000;
  std::string text = is_vcd_ ? fmt::format("#{}\n", time_.count())
                             : fmt::format("{}.{:09}", time_.count() / second, time_.count() % second);
  for (std::size_t i = 0; i < signals_.size(); ++i) {
    Signal& signal = signals_[i];
    if (!is_vcd_) text += "," + csv_cell(signal.value.format(signal.now));
    if (is_vcd_ && has_changed(signal)) text += vcd_change(signal.value, signal.now, i);
    signal.written = signal.now;
  }
  last_written_ = time_;
  write(is_vcd_ ? text : text + '\n');
}

void Trace::write(std::string_view text) {
  if (!failure_.empty()) return;
  try {
    if (!file_) file_.emplace(path_).write(std::exchange(header_, {}));
    file_->write(text);
  } catch (const Problem& problem) {
    failure_ = problem.what();
  }
}

void Trace::finish(Plant& plant) {
  plant.set_observer(nullptr);
  write_changes();
  // A viewer shows nothing past the last time in the file.
  write(is_vcd_ && last_written_ != time_ ? fmt::format("#{}\n", time_.count()) : "");
  if (!failure_.empty()) throw Problem("{}", failure_);
  if (file_) file_->close();
}

}  // namespace hashigo
