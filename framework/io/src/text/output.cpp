#include "opinfer/io/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <system_error>

#include "strings.hpp"

namespace opinfer {
namespace {

class Descriptor {
 public:
  Descriptor(const std::filesystem::path& path, int flags)
      : number_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }

  int number() const { return number_; }

  // With `sync`, returns once `content` is on disk. False leaves the cause in errno.
  bool store(std::string_view content, bool sync = true) const {
    if (number_ < 0) return false;
    while (!content.empty()) {
      const ssize_t written = ::write(number_, content.data(), content.size());
      if (written < 0 && errno != EINTR) return false;
      if (written > 0) content.remove_prefix(written);
    }
    if (!sync) return true;
    return ::fsync(number_) == 0 || errno == EINVAL;  // Pipes and devices cannot be synced.
  }

 private:
  int number_;
};

[[noreturn]] void fail_writing(const std::filesystem::path& path, int cause) {
  const std::string message = fmt::format("{}: cannot be written: {}", path.string(),
                                          std::generic_category().message(cause));
  for (const int users_fault :
       {EACCES, EEXIST, EISDIR, ENAMETOOLONG, ENOENT, ENOTDIR, EPERM, EROFS}) {
    if (cause == users_fault) throw InputError(message + "; choose another place");
  }
  const bool full = cause == ENOSPC || cause == EDQUOT;
  throw WriteError(full ? message + "; the disk is full, so free some space and try again"
                        : message);
}

std::filesystem::path make_folder_of(const std::filesystem::path& path) {
  std::filesystem::path folder = path.has_parent_path() ? path.parent_path() : ".";
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) fail_writing(path, error.value());
  return folder;
}

// Makes a new name last. Some file systems refuse, and the file is whole either way.
void sync_folder(const std::filesystem::path& folder) {
  Descriptor(folder, O_RDONLY | O_DIRECTORY).store("");
}

}  // namespace

void write_file(const std::filesystem::path& path, std::string_view content,
                Durability durability) {
  std::error_code error;
  const std::filesystem::file_status earlier = std::filesystem::status(path, error);
  if (is_other(earlier)) {  // A pipe or a device must not be replaced.
    const Descriptor device(path, O_WRONLY);
    if (!device.store(content)) fail_writing(path, errno);
    return;
  }
  std::filesystem::path target = path;
  if (exists(earlier)) target = std::filesystem::canonical(path, error);  // Follows a link.
  if (error) target = path;

  static std::atomic<unsigned> drafts = 0;
  const std::filesystem::path folder = make_folder_of(target);
  const std::filesystem::path draft =
      folder / fmt::format(".opinfer-{}-{}.tmp", ::getpid(), drafts++);
  const Descriptor file(draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW);
  if (!file.store(content, durability != Durability::kNone) ||
      ::rename(draft.c_str(), target.c_str()) != 0) {
    const int cause = errno;
    ::unlink(draft.c_str());
    fail_writing(path, cause);
  }
  if (durability == Durability::kContentAndName) sync_folder(folder);
}

void sync_files(const std::vector<std::filesystem::path>& paths) {
  for (const std::filesystem::path& path : paths) {
    ::sync_file_range(Descriptor(path, O_RDONLY).number(), 0, 0, SYNC_FILE_RANGE_WRITE);
  }
  for (const std::filesystem::path& path : paths) {
    if (!Descriptor(path, O_RDONLY).store("")) fail_writing(path, errno);
  }
}

void append_file(const std::filesystem::path& path, std::string_view content) {
  const std::filesystem::path folder = make_folder_of(path);
  const Descriptor file(path, O_WRONLY | O_CREAT | O_APPEND);
  struct stat before {};
  if (file.number() < 0 || ::fstat(file.number(), &before) != 0) fail_writing(path, errno);
  if (!file.store(content)) {
    const int cause = errno;
    [[maybe_unused]] const int undone = ::ftruncate(file.number(), before.st_size);
    fail_writing(path, cause);
  }
  if (before.st_size == 0) sync_folder(folder);
}

}  // namespace opinfer
