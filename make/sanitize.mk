# The tests under Clang's sanitizers. Each build has its own folder.

CLANG ?= clang++
SANITIZER_PACKAGES := $(TEST_PACKAGES) clang libclang-rt-dev libomp-dev
ASAN_FLAGS := -O1 -gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all
TSAN_FLAGS := -O1 -gline-tables-only -fsanitize=thread

# The tests that start threads.
THREADED_TESTS := Multiply*:Elimination*:TriangularSolve*:*Thread*:*Parallel*

# $(call sanitized,FOLDER,FLAGS) builds the targets that follow it.
sanitized = $(MAKE) $(PARALLEL) BUILD=$1 CXX=$(CLANG) CXXFLAGS='$2' PRECOMPILE=1

# Parsing the standard headers once saves about half of these builds. The kernels have other
# flags, and so cannot share the result.
ifdef PRECOMPILE
PRECOMPILED := $(BUILD)/standard-headers.pch
PRECOMPILED_OBJECTS := $(call objects_of,$(filter-out kernels/% tests/kernels/avx512/%, \
  $(LIBRARY_SOURCES) $(CLI_SOURCES) $(UNIT_SOURCES)))
STANDARD_HEADERS := algorithm array atomic functional memory optional ostream span sstream \
  stdexcept string variant vector

$(PRECOMPILED): $(SETTINGS)
	@printf '#include <%s>\n' $(STANDARD_HEADERS) > $@.hpp
	$(call show,PCH,$@) $(CXX) $(PROJECT_FLAGS) $(CPPFLAGS) $(CXXFLAGS) \
	  -fpch-instantiate-templates -c $@.hpp -o $@

$(PRECOMPILED_OBJECTS): $(PRECOMPILED)
$(PRECOMPILED_OBJECTS): private override CPPFLAGS += -include-pch $(PRECOMPILED)
endif

.PHONY: test-sanitize test-asan test-tsan

test-sanitize: ## The tests under ASan and UBSan, and the threaded ones under TSan
	@$(NEED) $(SANITIZER_PACKAGES)
	@$(MAKE) $(VENV_READY)
	@$(MAKE) $(PARALLEL) test-asan test-tsan

# A finding must not look like the command's exit status 1.
test-asan: export ASAN_OPTIONS := exitcode=99
test-asan: export UBSAN_OPTIONS := exitcode=99:print_stacktrace=1
test-asan: export LSAN_OPTIONS := suppressions="$(CURDIR)/make/leaks.supp":print_suppressions=0
test-asan:
	@$(NEED) $(SANITIZER_PACKAGES)
	@+$(call sanitized,$(BUILD)/asan,$(ASAN_FLAGS)) $(BUILD)/asan/unit-tests $(BUILD)/asan/zturbo \
	  $(VENV_READY)
	$(BUILD)/asan/unit-tests --gtest_brief=1
	ZTURBO_BUILD=$(BUILD)/asan ZTURBO_SANITIZED=1 $(PYTEST) tests/cli

# Clang's OpenMP runtime loads Archer, which tells TSan how tasks are ordered.
test-tsan: export TSAN_OPTIONS := halt_on_error=1:ignore_noninstrumented_modules=1
test-tsan:
	@$(NEED) $(SANITIZER_PACKAGES)
	@+$(call sanitized,$(BUILD)/tsan,$(TSAN_FLAGS)) $(BUILD)/tsan/unit-tests
	$(BUILD)/tsan/unit-tests --gtest_brief=1 --gtest_filter='$(THREADED_TESTS)'
