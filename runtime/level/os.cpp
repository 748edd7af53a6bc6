// Maps a file into memory, on Windows and on POSIX systems.
#include "runtime/level/os.h"

#include <system_error>

#ifdef _WIN32
#include <windows.h>
#else
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#endif

namespace leafbin {
namespace {

Error failure(const std::filesystem::path& path, const std::string& cause) {
    return {ErrorCode::io, utf8_of(path) + ": cannot read: " + cause};
}

#ifdef _WIN32

Error last_failure(const std::filesystem::path& path) {
    return failure(path, std::system_category().message(static_cast<int>(GetLastError())));
}

Result<MappedFile> map_handle(HANDLE file, const std::filesystem::path& path) {
    BY_HANDLE_FILE_INFORMATION facts{};
    if (GetFileType(file) != FILE_TYPE_DISK) return failure(path, "not a regular file");
    if (GetFileInformationByHandle(file, &facts) == 0) return last_failure(path);
    if ((facts.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0) return failure(path, "not a regular file");
    const auto size = static_cast<std::size_t>(std::uint64_t{facts.nFileSizeHigh} << 32U | facts.nFileSizeLow);
    if (size == 0) return MappedFile{};
    HANDLE section = CreateFileMappingW(file, nullptr, PAGE_READONLY, 0, 0, nullptr);
    if (section == nullptr) return last_failure(path);
    // The view keeps the section and the file alive.
    const std::unique_ptr<void, decltype(&CloseHandle)> closer(section, &CloseHandle);
    void* address = MapViewOfFile(section, FILE_MAP_READ, 0, 0, 0);
    if (address == nullptr) return last_failure(path);
    return MappedFile{{static_cast<const std::byte*>(address), size}, std::shared_ptr<void>(address, UnmapViewOfFile)};
}

}  // namespace

Result<MappedFile> map_file(const std::filesystem::path& path, bool read_all) {
    // Sharing deletion lets the compiler rename a new level over this one. Without FILE_FLAG_BACKUP_SEMANTICS, a folder
    // would be reported as forbidden.
    HANDLE file = CreateFileW(path.c_str(), GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_DELETE, nullptr, OPEN_EXISTING,
                              FILE_FLAG_BACKUP_SEMANTICS | (read_all ? FILE_FLAG_SEQUENTIAL_SCAN : 0), nullptr);
    if (file == INVALID_HANDLE_VALUE) return last_failure(path);
    const std::unique_ptr<void, decltype(&CloseHandle)> closer(file, &CloseHandle);
    return map_handle(file, path);
}

#else

#if defined(MAP_POPULATE) && !defined(LEAFBIN_PLAIN_POSIX)
constexpr int read_at_once = MAP_POPULATE;
#else
constexpr int read_at_once = 0;
#endif

Error last_failure(const std::filesystem::path& path) {
    return failure(path, std::generic_category().message(errno));
}

Result<MappedFile> map_descriptor(int descriptor, const std::filesystem::path& path, bool read_all) {
    struct stat status {};
    if (fstat(descriptor, &status) != 0) return last_failure(path);
    if (!S_ISREG(status.st_mode)) return failure(path, "not a regular file");
    const auto size = static_cast<std::size_t>(status.st_size);
    if (size == 0) return MappedFile{};
    void* address = mmap(nullptr, size, PROT_READ, MAP_PRIVATE | (read_all ? read_at_once : 0), descriptor, 0);
    if (address == MAP_FAILED) return last_failure(path);
    if (read_all && read_at_once == 0) posix_madvise(address, size, POSIX_MADV_WILLNEED);
    return MappedFile{{static_cast<const std::byte*>(address), size},
                      std::shared_ptr<void>(address, [size](void* mapping) { munmap(mapping, size); })};
}

}  // namespace

Result<MappedFile> map_file(const std::filesystem::path& path, bool read_all) {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) return last_failure(path);
    const std::unique_ptr<const int, void (*)(const int*)> closer(&descriptor, [](const int* own) { close(*own); });
    return map_descriptor(descriptor, path, read_all);
}

#endif

}  // namespace leafbin
