// hashigo xref.

#include <algorithm>
#include <filesystem>
#include <set>
#include <tuple>

#include "cli/one_program.hpp"
#include "cli/table.hpp"
#include "language/review/free_devices.hpp"
#include "plant/project_uses.hpp"
#include "text/csv.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

using review::Use;

/// A longer row of devices is shown as a range.
constexpr int longest_spelt_out = 4;

/// Devices that were asked for.
struct Wanted {
  const Device* device = nullptr;
  Range numbers;
  /// For one bit of a byte of %M, which.
  int bit = -1;

  Range part_of(const Device* other, Range range) const {
    return other == device ? Range{std::max(range.first, numbers.first), std::min(range.last, numbers.last)}
                           : Range{};
  }
};

Wanted all_of(const Device& device) { return {&device, {0, device.areas.back().numbers.last}}; }

Wanted wanted_by(const Program& program, std::string_view text) {
  const Model& model = *program.model;
  const auto whole = [&](const Device* device) {
    return review::whole_device(model, {device, &device->areas.front(), device->areas.front().numbers.first})
        .device;
  };
  if (const Device* device = model.find_device(text)) return all_of(*whole(device));
  if (text.find('-') != std::string_view::npos) {
    const auto [device, numbers] = model.device_range(text);
    return {whole(device), numbers};
  }
  const ValueRef value = resolve_value(model, program.variables.get(), text);
  if (value.address.device == nullptr)
    throw Problem("{} lies on no device: name one, such as D0", value.name);
  if (value.address.device->name.starts_with('%') && value.shape == ValueRef::Shape::bit_of_word) {
    Use use = *review::use_at(model, {value.offset, 1}, Access::read);
    use.bit = static_cast<int>(8 * (value.offset - use.first.offset()) + value.bits);
    if (const auto terminal = review::terminal_of(model, use))
      return {terminal->device, {terminal->number, terminal->number}};
    return {value.address.device, {value.address.number, value.address.number}, static_cast<int>(value.bits)};
  }
  const auto count = value.shape == ValueRef::Shape::bit_group
                         ? value.bits
                         : size_of(value.type) / size_of(value.address.type());
  return {whole(value.address.device),
          {value.address.number, value.address.number + std::max(static_cast<int>(count), 1) - 1}};
}

/// One line of the listing.
struct Entry {
  std::string device;
  std::string_view access;
  bool is_certain = true;
  /// Null for devices that are free.
  const Use* use = nullptr;
  /// What is wrong on its line.
  std::string error{};

  /// In a draft nothing is surely free, since a line that cannot be read may be meant for any device.
  bool is_sure(bool is_draft) const { return is_certain && (use != nullptr || !is_draft); }

  std::string text() const {
    if (use->statement != nullptr && !use->statement->is_generated &&
        use->statement->location.source == use->location.source &&
        use->statement->location.line == use->location.line)
      return use->statement->text();
    constexpr std::size_t longest = 60;
    const auto letters =
        characters(trim(use->location.source->line(use->location.line)).substr(0, 4 * longest));
    std::string line;
    for (std::size_t i = 0; i < std::min(letters.size(), longest); ++i) line += letters[i];
    return letters.size() > longest ? line + "..." : line;
  }
};

std::string_view access_name(Access access) {
  return access == Access::read ? "read" : access == Access::write ? "write" : "read-write";
}

/// Those of any size that overlap it, each under its own address.
void add_uses_of_image(const std::vector<Use>& uses, const Wanted& wanted, std::vector<Entry>& entries) {
  const int width =
      wanted.device->is_dotted() ? 1 : 8 * static_cast<int>(size_of(wanted.device->areas.front().type));
  const int first = wanted.numbers.first * width + std::max(wanted.bit, 0);
  const int last = wanted.bit >= 0 ? first : (wanted.numbers.last + 1) * width - 1;
  std::vector<const Use*> found;
  std::set<std::tuple<const Source*, LineNumber, std::string, Access>> seen;
  for (const Use& use : uses) {
    if (use.is_in_image() && use.first.device->name[1] == wanted.device->name[1] &&
        use.bits_of_image().first <= last && use.bits_of_image().last >= first &&
        seen.emplace(use.location.source.get(), use.location.line, use.name(), use.access).second)
      found.push_back(&use);
  }
  std::ranges::stable_sort(found, {}, [](const Use* use) { return use->bits_of_image().first; });
  // A terminal's uses may be there already, under its word.
  std::set<const Use*> listed;
  if (wanted.device->is_dotted()) {
    for (const Entry& entry : entries) listed.insert(entry.use);
  }
  for (const Use* use : found) {
    if (!listed.contains(use))
      entries.push_back({use->name(), access_name(use->access), !use->is_uncertain, use});
  }
}

void add_uses(const std::vector<Use>& uses, const Wanted& wanted, std::vector<Entry>& entries) {
  if (wanted.device->name.starts_with('%')) return add_uses_of_image(uses, wanted, entries);
  std::vector<std::pair<Range, const Use*>> found;
  // Each instance of a block repeats the uses in its text.
  std::set<std::tuple<const Source*, LineNumber, int, int, int, Access>> seen;
  for (const Use& use : uses) {
    const Range part = wanted.part_of(use.first.device, use.numbers());
    if (part.count() < 1 || !seen.emplace(use.location.source.get(), use.location.line, part.first, part.last,
                                          use.bit, use.access)
                                 .second)
      continue;
    const int each = part.count() > longest_spelt_out ? part.count() : 1;
    for (int number = part.first; number <= part.last; number += each)
      found.emplace_back(Range{number, number + each - 1}, &use);
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const auto& a, const auto& b) { return a.first.first < b.first.first; });
  for (const auto& [range, use] : found)
    entries.push_back({use->bit < 0 ? wanted.device->name_of(range) : use->name(), access_name(use->access),
                       !use->is_uncertain, use});
}

std::vector<Entry> entries_for(const Program& program, const std::vector<Use>& uses,
                               const std::vector<Wanted>& asked) {
  std::vector<Entry> entries;
  for (const Wanted& wanted : asked) add_uses(uses, wanted, entries);
  const auto free = review::free_devices(program, uses);
  for (const Wanted& wanted : asked) {
    for (const review::FreeRange& range : free) {
      if (const Range part = wanted.part_of(range.device, range.numbers); part.count() > 0)
        entries.push_back({range.device->name_of(part), "free", !range.is_uncertain});
    }
  }
  return entries;
}

void mark_errors(const Draft& draft, std::vector<Entry>& entries) {
  for (Entry& entry : entries) {
    if (entry.use != nullptr) entry.error = joined(draft.errors_at(entry.use->location), "; ");
  }
}

void print_text(const std::vector<Entry>& entries, bool is_draft) {
  Table rows{{"device", "access", "place", "statement"}};
  for (const Entry& entry : entries) {
    if (entry.use == nullptr) continue;
    rows.push_back({entry.device, fmt::format("{}{}", entry.is_certain ? "" : "may ", entry.access),
                    printable(entry.use->location.file_and_line()), printable(entry.text())});
    if (!entry.error.empty()) rows.back().back() += "  <- error: " + printable(entry.error);
  }
  if (rows.size() > 1) print_table(rows);
  if (entries.empty())
    fmt::print(
        "Nothing reads or writes these, and they are not free: the PLC, a unit or a variable has them.\n");
  for (const bool is_certain : {true, false}) {
    std::vector<std::string> lines;
    std::string_view last;
    for (const Entry& entry : entries) {
      if (entry.use != nullptr || entry.is_certain != is_certain) continue;
      const auto letters =
          std::string_view(entry.device).substr(0, entry.device.find_first_of(decimal_digits));
      if (std::exchange(last, letters) != letters) lines.emplace_back(" ");
      lines.back() += ' ' + entry.device;
    }
    if (!lines.empty())
      fmt::print("{}{}\n{}\n", rows.size() > 1 ? "\n" : "",
                 !is_certain ? "Free, unless a use marked 'may' reaches them:"
                 : is_draft  ? "Free, as far as the program could be read:"
                             : "Free:",
                 joined(lines, "\n"));
  }
}

LineNumber line_of(const Use& use) { return use.location.source->origin(use.location.line); }

void print_entries_as_csv(const std::vector<Entry>& entries, bool is_draft) {
  fmt::print("device,access,certain,file,line,statement{}\n", is_draft ? ",error" : "");
  for (const Entry& entry : entries) {
    fmt::print("{},{},{},{}{}\n", entry.device, entry.access, entry.is_sure(is_draft) ? 1 : 0,
               entry.use == nullptr
                   ? ",,"
                   : fmt::format("{},{},{}", csv_quoted(kept_as_text(entry.use->location.source->name())),
                                 line_of(*entry.use), csv_quoted(kept_as_text(entry.text()))),
               is_draft ? "," + csv_cell(entry.error) : "");
  }
}

void print_entries_as_json(const std::vector<Entry>& entries, bool is_draft) {
  fmt::print("[");
  for (const Entry& entry : entries) {
    fmt::print(R"({}{{"device": {}, "access": "{}", "certain": {}{}{}}})",
               &entry == entries.data() ? "\n  " : ",\n  ", json_quoted(entry.device), entry.access,
               entry.is_sure(is_draft),
               entry.use == nullptr
                   ? ""
                   : fmt::format(R"(, "file": {}, "{}": {}, "statement": {})",
                                 json_quoted(entry.use->location.source->name()),
                                 entry.use->location.source->counts_steps() ? "step" : "line",
                                 line_of(*entry.use), json_quoted(entry.text())),
               entry.error.empty() ? "" : R"(, "error": )" + json_quoted(entry.error));
  }
  fmt::print("{}]\n", entries.empty() ? "" : "\n");
}

}  // namespace

int xref(const Options& options) {
  // Devices follow the files, and the first argument is a file even if it cannot be read.
  bool is_among_files = true;
  const auto is_file = [&](const std::string& argument) {
    std::error_code ignored;
    is_among_files = is_among_files && (&argument == options.arguments.data() ||
                                        std::filesystem::is_regular_file(argument, ignored));
    return is_among_files;
  };
  const OneProgram one = load_one_program(options, split_arguments(options.arguments, is_file));
  if (!one.program) return failure;
  const Program& program = *one.program;
  const std::vector<std::string>& names = one.names;
  std::vector<Wanted> asked;
  for (const std::string& name : names) {
    try {
      asked.push_back(wanted_by(program, name));
    } catch (const Problem& problem) {
      if (name.find('.') == std::string::npos) throw;
      throw Problem("there is no file {}, and {}", name, problem.what());
    }
  }
  for (const Device& device : program.model->devices) {
    // The words and the terminals of %I, %Q and %M stand for all their sizes.
    const bool is_view = device.name.starts_with('%') && !device.name.ends_with('W') && !device.is_dotted();
    if (names.empty() && !is_view) asked.push_back(all_of(device));
  }
  const std::vector<Use> uses = one.draft ? review::uses_of(program) : uses_in(one.setup, one.station);
  const auto print = options.format == "csv"    ? print_entries_as_csv
                     : options.format == "json" ? print_entries_as_json
                                                : print_text;
  std::vector<Entry> entries = entries_for(program, uses, asked);
  if (one.draft) mark_errors(*one.draft, entries);
  print(entries, one.draft.has_value());
  return one.status();
}

}  // namespace hashigo::cli
