// The part of StateFile that opens and locks the database, and looks after its log.

#include "host/state_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "host/state_query.hpp"
#include "text/problem.hpp"

namespace hashigo {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t smallest_database = 512;
constexpr int usual_log_size = 2 << 20;

std::string as_uri(const std::string& path) {
  std::string uri = "file:";
  for (const char c : path) uri += c == '/' ? "/" : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  return uri;
}

}  // namespace

class StateFile::Lock {
 public:
  explicit Lock(const std::string& path)
      : descriptor_(::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) throw Problem("cannot open {}: {}", path, std::generic_category().message(errno));
  }
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock() { ::close(descriptor_); }

  bool take() const { return flock(descriptor_, LOCK_EX | LOCK_NB) == 0; }

 private:
  int descriptor_;
};

StateFile::StateFile(std::string path, Use use, const std::string& model)
    : path_(std::move(path)), use_(use), database_(nullptr, sqlite3_close) {
  std::error_code error;
  const fs::file_status status = fs::status(path_, error);
  if (error && use == Use::read) throw Problem("cannot open {}: {}", path_, error.message());
  if (!error && !fs::is_regular_file(status)) throw Problem("cannot open {}: it is not a plain file", path_);
  if (use == Use::hold) {
    // The log of a file that has been removed is nobody's.
    if (error) fs::remove(path_ + "-wal", error);
    lock_ = std::make_unique<Lock>(path_);
    if (!lock_->take()) throw Problem("{} is in use by another PLC or process: {}", path_, untouched);
  }
  const std::uintmax_t size = fs::file_size(path_, error);
  if (size > 0 && size < smallest_database) refuse_as_damaged("it is too short");
  if (!error && size > largest_database)
    refuse_as_damaged(fmt::format("it is over the limit of {} MB", largest_database >> 20U));
  log_path_ = fs::canonical(path_, error).string() + "-wal";
  // SQLite would take the file for a new one, and delete the log.
  if (fs::is_empty(path_, error) && fs::exists(log_path_, error) && !fs::is_empty(log_path_, error))
    refuse_as_damaged("it is empty, but has a log beside it");

  open();
  if (!model.empty() && !model_.empty() && model != model_) {
    throw Problem(
        "{} holds the memory of a {}, not of a {}: {}; choose another file, or move its values with 'hashigo "
        "state'",
        path_, model_, model, untouched);
  }
  if (use == Use::hold) hold_log();
}

StateFile::~StateFile() {
  if (log_descriptor_ >= 0) ::close(log_descriptor_);
}

void StateFile::open() {
  std::error_code ignored;
  const auto may_write = [](const fs::path& path) { return ::access(path.c_str(), W_OK) == 0; };
  const bool is_protected = !may_write(path_) || !may_write(fs::path(log_path_).parent_path());
  if (use_ == Use::read && is_protected && !fs::exists(log_path_, ignored)) return open(Access::untouched);
  try {
    open(Access::shared);
  } catch (const Problem&) {
    // With the disk full, or in a folder that is read-only, there is no room for the index of the log.
    const int cause = sqlite3_errcode(database_.get());
    if (cause != SQLITE_IOERR && cause != SQLITE_FULL && cause != SQLITE_CANTOPEN && cause != SQLITE_READONLY)
      throw;
    open(use_ == Use::read && is_protected ? Access::untouched : Access::alone);
  }
}

void StateFile::open(Access access) {
  database_.reset();
  std::error_code ignored;
  const bool has_log = fs::exists(log_path_, ignored);
  // An absolute path is never taken for a URI, or for ":memory:".
  std::string name = fs::absolute(path_, ignored).string();
  if (access == Access::untouched) name = as_uri(name) + (has_log ? "?vfs=unix-none" : "?immutable=1");
  sqlite3* opened = nullptr;
  const int status = sqlite3_open_v2(
      name.c_str(), &opened,
      access == Access::untouched ? SQLITE_OPEN_READONLY | SQLITE_OPEN_URI : SQLITE_OPEN_READWRITE, nullptr);
  database_.reset(opened);
  if (status != SQLITE_OK) fail();
  // Closing would move what a killed process left in the log into a file that may yet be refused.
  sqlite3_db_config(opened, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, has_log ? 1 : 0, nullptr);
  // The file is data: nothing in it may run, such as a view that never ends.
  for (const int feature :
       {SQLITE_DBCONFIG_ENABLE_VIEW, SQLITE_DBCONFIG_ENABLE_TRIGGER, SQLITE_DBCONFIG_TRUSTED_SCHEMA})
    sqlite3_db_config(opened, feature, 0, nullptr);
  sqlite3_busy_timeout(opened, 200);
  execute(fmt::format("PRAGMA locking_mode = {}", access == Access::shared ? "NORMAL" : "EXCLUSIVE"));
  execute("BEGIN");
  read();
  execute("COMMIT; PRAGMA synchronous = NORMAL; PRAGMA cache_size = -64");
  // A reader that lingers makes the log grow. It must shrink again afterwards.
  execute(fmt::format(
      "PRAGMA wal_autocheckpoint = 256; PRAGMA journal_size_limit = {}; PRAGMA max_page_count = {}",
      usual_log_size, largest_database / number("PRAGMA page_size")));
}

bool StateFile::has_moved() const {
  int is_elsewhere = 0;
  sqlite3_file_control(database_.get(), "main", SQLITE_FCNTL_HAS_MOVED, &is_elsewhere);
  return is_elsewhere != 0;
}

bool StateFile::has_lost_log() const {
  struct stat held {};
  struct stat named {};
  if (log_descriptor_ < 0 || fstat(log_descriptor_, &held) != 0) return false;
  return stat(log_path_.c_str(), &named) != 0 || named.st_ino != held.st_ino || named.st_dev != held.st_dev;
}

void StateFile::hold_log() {
  sqlite3_db_config(database_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, nullptr);
  const int opened = ::open(log_path_.c_str(), O_RDONLY | O_CLOEXEC);
  if (opened < 0) return;
  if (log_descriptor_ < 0) {
    log_descriptor_ = opened;
    return;
  }
  // The thread that flushes may be using the old number.
  dup3(opened, log_descriptor_, O_CLOEXEC);
  ::close(opened);
}

/// SQLite still has the log that was removed open, so all of it can go into the file itself.
void StateFile::replace_log() {
  if (!must_open_again_ && sqlite3_wal_checkpoint_v2(database_.get(), nullptr, SQLITE_CHECKPOINT_TRUNCATE,
                                                     nullptr, nullptr) != SQLITE_OK)
    throw Problem("{} has been removed, and cannot be made again now: {}", log_path_,
                  sqlite3_errmsg(database_.get()));
  must_open_again_ = true;
  database_.reset();
  // Whatever has taken the log's place is not this file's.
  std::error_code ignored;
  fs::resize_file(log_path_, 0, ignored);
  open();
  hold_log();
  must_open_again_ = false;
  ++logs_replaced_;
}

void StateFile::store(const std::string& model, const Latches& latches) {
  if (must_open_again_) replace_log();
  try {
    write(model, latches);
  } catch (const Problem&) {
    // An emptied log is used again from its start, which needs no more room.
    sqlite3_exec(database_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
    sqlite3_wal_checkpoint(database_.get(), nullptr);
    throw;
  }
  model_ = model;
  stored_ = latches;
  if (log_descriptor_ < 0) hold_log();
  if (has_lost_log()) replace_log();
}

void StateFile::flush() const {
  if (log_descriptor_ >= 0 && fdatasync(log_descriptor_) != 0)
    throw Problem("cannot flush {} to the disk: {}", path_, std::generic_category().message(errno));
}

void StateFile::execute(const std::string& sql) {
  if (sqlite3_exec(database_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) fail();
}

std::int64_t StateFile::number(const char* sql) {
  Query query(*this, sql);
  return query.next() ? query.number(0) : 0;
}

void StateFile::fail() const {
  const int cause = sqlite3_errcode(database_.get());
  const std::string message = sqlite3_errmsg(database_.get());
  if (cause == SQLITE_BUSY) throw Problem("{} is in use by another process: {}", path_, untouched);
  if (cause == SQLITE_NOTADB || cause == SQLITE_CORRUPT || cause == SQLITE_ERROR) refuse_as_damaged(message);
  const int system = cause == SQLITE_IOERR ? sqlite3_system_errno(database_.get()) : 0;
  throw Problem("cannot use {}: {}", path_, system == 0 ? message : std::generic_category().message(system));
}

void StateFile::refuse_as_damaged(std::string_view why) const {
  throw Problem(
      "{} is damaged, or is no state file ({}): {}; put back a copy, or name a new file to start afresh",
      path_, why, untouched);
}

}  // namespace hashigo
