#include "layout/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <new>

namespace zturbo::layout {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;
constexpr std::align_val_t line_alignment{kernels::line_bytes};

std::byte* map_huge_pages(std::size_t bytes) {
  void* const mapping =
      mmap(nullptr, bytes + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapping);
  const std::size_t lead = kernels::round_up(address, huge_page) - address;
  std::byte* const data = static_cast<std::byte*>(mapping) + lead;
  if (lead != 0) munmap(mapping, lead);
  munmap(data + bytes, huge_page - lead);
  madvise(data, bytes, MADV_HUGEPAGE);  // Only advice: small pages work too.
  return data;
}

}  // namespace

Buffer::Buffer(std::size_t bytes) : size_(bytes) {
  if (bytes >= huge_page / 2) {
    const std::size_t mapped = kernels::round_up(bytes, huge_page);
    data_ = {map_huge_pages(mapped), Release{mapped}};
  } else {
    data_.reset(static_cast<std::byte*>(operator new(bytes, line_alignment)));
    std::memset(data_.get(), 0, bytes);
  }
}

void Buffer::Release::operator()(std::byte* data) const {
  if (mapped_bytes != 0) {
    munmap(data, mapped_bytes);
  } else {
    operator delete(data, line_alignment);
  }
}

void Scratch::grow(std::size_t count) {
  const std::size_t size = std::max(count, buffer_.size() + buffer_.size() / 2);
  buffer_ = Buffer();  // Freed first, so that both never exist at once.
  buffer_ = Buffer(size);
}

}  // namespace zturbo::layout
