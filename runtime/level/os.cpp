#include "runtime/level/os.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace leafbin {
namespace {

Error failure(const std::filesystem::path& path, const std::string& cause) {
    return {ErrorCode::io, path.string() + ": cannot read: " + cause};
}

Result<MappedFile> map_descriptor(int descriptor, const std::filesystem::path& path, bool read_all) {
    struct stat status {};
    if (fstat(descriptor, &status) != 0) return failure(path, std::generic_category().message(errno));
    if (!S_ISREG(status.st_mode)) return failure(path, "not a regular file");
    const auto size = static_cast<std::size_t>(status.st_size);
    if (size == 0) return MappedFile{};
    void* address = mmap(nullptr, size, PROT_READ, MAP_PRIVATE | (read_all ? MAP_POPULATE : 0), descriptor, 0);
    if (address == MAP_FAILED) return failure(path, std::generic_category().message(errno));
    return MappedFile{{static_cast<const std::byte*>(address), size},
                      std::shared_ptr<void>(address, [size](void* mapping) { munmap(mapping, size); })};
}

}  // namespace

Result<MappedFile> map_file(const std::filesystem::path& path, bool read_all) {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) return failure(path, std::generic_category().message(errno));
    Result<MappedFile> mapped = map_descriptor(descriptor, path, read_all);
    close(descriptor);
    return mapped;
}

}  // namespace leafbin
