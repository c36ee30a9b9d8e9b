// One SQL statement on a state file. Only the parts of StateFile include this.
#pragma once

#include <sqlite3.h>

#include "host/state_file.hpp"

namespace hashigo {

class StateFile::Query {
 public:
  Query(const StateFile& file, const std::string& sql) : file_(file), statement_(nullptr, sqlite3_finalize) {
    sqlite3_stmt* made = nullptr;
    if (sqlite3_prepare_v2(file.database_.get(), sql.c_str(), -1, &made, nullptr) != SQLITE_OK) file.fail();
    statement_.reset(made);
  }

  /// False after the last row.
  bool next() {
    const int status = sqlite3_step(statement_.get());
    if (status != SQLITE_ROW && status != SQLITE_DONE) file_.fail();
    return status == SQLITE_ROW;
  }

  template <class... Values>
  void run_with(const Values&... values) {
    int position = 0;
    (bind(++position, values), ...);
    next();
    sqlite3_reset(statement_.get());
  }

  std::int64_t number(int column) const { return sqlite3_column_int64(statement_.get(), column); }
  Bytes bytes(int column) const {
    const auto* data = static_cast<const std::uint8_t*>(sqlite3_column_blob(statement_.get(), column));
    return {data, data + sqlite3_column_bytes(statement_.get(), column)};
  }
  std::string text(int column) const {
    const Bytes data = bytes(column);
    return {data.begin(), data.end()};
  }

 private:
  void bind(int position, std::int64_t value) { sqlite3_bind_int64(statement_.get(), position, value); }
  void bind(int position, const std::string& value) {
    sqlite3_bind_text(statement_.get(), position, value.c_str(), -1, nullptr);
  }
  void bind(int position, ByteView value) {
    sqlite3_bind_blob64(statement_.get(), position, value.data(), value.size(), nullptr);
  }

  const StateFile& file_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

}  // namespace hashigo
