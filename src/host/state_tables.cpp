// The part of StateFile that reads and writes its tables.

#include <algorithm>
#include <array>
#include <boost/crc.hpp>

#include "host/state_query.hpp"
#include "text/problem.hpp"

namespace hashigo {
namespace {

/// "hshg".
constexpr int application_id = 0x68736867;
constexpr int values_in_block = 256;

/// The kinds of type that a stored value can have, by the names in the file.
constexpr std::array<std::pair<DataType::Kind, std::string_view>, 9> kind_names{{
    {DataType::Kind::boolean, "boolean"},
    {DataType::Kind::integer, "integer"},
    {DataType::Kind::real, "real"},
    {DataType::Kind::duration, "duration"},
    {DataType::Kind::date, "date"},
    {DataType::Kind::date_and_time, "date_and_time"},
    {DataType::Kind::time_of_day, "time_of_day"},
    {DataType::Kind::string, "string"},
    {DataType::Kind::enumeration, "enumeration"},
}};

std::string name_of_kind(DataType::Kind kind) {
  const auto* found = std::ranges::find(kind_names, kind, [](const auto& one) { return one.first; });
  return std::string(found == kind_names.end() ? "" : found->second);
}

DataType::Kind kind_named(std::string_view name) {
  const auto* found = std::ranges::find(kind_names, name, [](const auto& one) { return one.second; });
  return found == kind_names.end() ? DataType::Kind::unknown : found->first;
}

/// SQLite checks its structure but not what a row holds.
std::int64_t checksum(const LatchedArea& area, int first, ByteView data) {
  const std::string head =
      fmt::format("{} {} {} {} ", area.name.shown, first, type_name(area.encoding.type), area.encoding.width);
  boost::crc_32_type crc;
  crc.process_bytes(head.data(), head.size());
  crc.process_bytes(data.data(), data.size());
  return crc.checksum();
}

/// It ties a row of details to its block, which a release that knows of no details may have replaced.
std::int64_t checksum_of_details(const LatchedArea& area, int first) {
  const std::string text = fmt::format("{} {} {:d} {:d}", area.name.listed, name_of_kind(area.encoding.kind),
                                       area.is_persistent, area.is_unused);
  return checksum(area, first, Bytes(text.begin(), text.end()));
}

}  // namespace

void StateFile::read() {
  const std::int64_t id = number("PRAGMA application_id");
  const std::int64_t version = number("PRAGMA user_version");
  if (id == 0 && version == 0 && number("SELECT count(*) FROM sqlite_master") == 0) return;
  if (id != application_id)
    throw Problem("{} is a database, but not a state file of hashigo: {}", path_, untouched);
  if (version > format_version) {
    throw Problem("{} is of the newer version {}, and this hashigo reads version {}: {}; upgrade hashigo",
                  path_, version, format_version, untouched);
  }
  if (version < 1) refuse_as_damaged("it has no version");
  if (Query check(*this, "PRAGMA integrity_check(1)"); check.next() && check.text(0) != "ok")
    refuse_as_damaged("its pages do not fit together");

  Latches latches;
  for (Query rows(
           *this,
           "SELECT area, first, type, width, data, is_variable, checksum FROM blocks ORDER BY position");
       rows.next();) {
    const Type type = type_named(rows.text(2)).value_or(Type::bit);
    const std::int64_t first = rows.number(1);
    const std::int64_t width = rows.number(3);
    LatchedArea area{{rows.text(0)},
                     static_cast<int>(first),
                     {type, static_cast<Offset>(width)},
                     rows.bytes(4),
                     rows.number(5) != 0};
    const std::int64_t each = size_of(type);
    const bool has_width =
        is_text(type) ? width >= each && width % each == 0 && width <= largest_database : width == each;
    if (!has_width || first < -(1 << 30) || first > (1 << 30) ||
        rows.number(6) != checksum(area, area.first, area.data))
      refuse_as_damaged("some values do not fit their checksum");
    latches.push_back(std::move(area));
  }
  Query plc(*this, "SELECT model, blocks FROM plc");
  if (!plc.next() || plc.text(0).empty() || plc.number(1) != std::ssize(latches))
    refuse_as_damaged("some values are missing");
  read_details(latches);
  model_ = plc.text(0);
  stored_ = std::move(latches);
}

void StateFile::read_details(Latches& latches) {
  if (number("SELECT count(*) FROM sqlite_master WHERE name = 'details'") == 0) return;
  for (Query rows(*this,
                  "SELECT position, listed_name, kind, is_persistent, is_unused, checksum FROM details");
       rows.next();) {
    if (rows.number(0) < 0 || rows.number(0) >= std::ssize(latches)) continue;
    LatchedArea& area = latches[static_cast<std::size_t>(rows.number(0))];
    LatchedArea detailed = area;
    detailed.name.listed = rows.text(1);
    detailed.encoding.kind = kind_named(rows.text(2));
    detailed.is_persistent = rows.number(3) != 0;
    detailed.is_unused = rows.number(4) != 0;
    if (rows.number(5) == checksum_of_details(detailed, area.first)) area = std::move(detailed);
  }
}

void StateFile::write(const std::string& model, const Latches& latches) {
  if (has_moved()) throw Problem("{} has been removed or replaced", path_);
  const bool is_whole = !std::ranges::equal(latches, stored_, &LatchedArea::has_shape_of);
  if (is_whole) execute("PRAGMA journal_mode = WAL");
  execute("BEGIN IMMEDIATE");
  if (is_whole) {
    execute(fmt::format(
        "PRAGMA application_id = {}; PRAGMA user_version = {};"
        "CREATE TABLE IF NOT EXISTS plc (model TEXT NOT NULL, blocks INTEGER NOT NULL);"
        "CREATE TABLE IF NOT EXISTS blocks (position INTEGER PRIMARY KEY, area TEXT NOT NULL, "
        "first INTEGER NOT NULL, type TEXT NOT NULL, width INTEGER NOT NULL, data BLOB NOT NULL, "
        "is_variable INTEGER NOT NULL, checksum INTEGER NOT NULL);"
        "CREATE TABLE IF NOT EXISTS details (position INTEGER PRIMARY KEY, listed_name TEXT NOT NULL, "
        "kind TEXT NOT NULL, is_persistent INTEGER NOT NULL, is_unused INTEGER NOT NULL, "
        "checksum INTEGER NOT NULL);"
        "DELETE FROM plc; DELETE FROM blocks; DELETE FROM details",
        application_id, format_version));
  }
  Query replace(*this, "REPLACE INTO blocks VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
  std::optional<Query> add_details;
  if (is_whole) add_details.emplace(*this, "INSERT INTO details VALUES (?, ?, ?, ?, ?, ?)");
  std::int64_t position = 0;
  for (std::size_t index = 0; index < latches.size(); ++index) {
    const LatchedArea& area = latches[index];
    for (int done = 0; done < area.count(); done += values_in_block, ++position) {
      const std::size_t width = area.encoding.width;
      const std::size_t start = static_cast<std::size_t>(done) * width;
      const ByteView data =
          ByteView(area.data).subspan(start, std::min(values_in_block * width, area.data.size() - start));
      if (!is_whole && std::equal(data.begin(), data.end(), &stored_[index].data[start])) continue;
      const int first = area.first + done;
      replace.run_with(position, area.name.shown, first, std::string(type_name(area.encoding.type)),
                       area.encoding.width, data, area.is_variable ? 1 : 0, checksum(area, first, data));
      if (is_whole && (area.is_variable || area.is_unused)) {
        add_details->run_with(position, area.name.listed, name_of_kind(area.encoding.kind),
                              area.is_persistent ? 1 : 0, area.is_unused ? 1 : 0,
                              checksum_of_details(area, first));
      }
    }
  }
  if (is_whole) Query(*this, "INSERT INTO plc VALUES (?, ?)").run_with(model, position);
  execute("COMMIT");
  // So that the file says what it is even without its log.
  if (model_.empty()) sqlite3_wal_checkpoint(database_.get(), nullptr);
}

}  // namespace hashigo
