# The other libraries, each in a worker program under $(BUILD)/peers/ISA/. Nothing else links them.

PEER_PACKAGES := libm4ri-dev fflas-ffpack libopenblas-openmp-dev libflint-dev
LINT_PACKAGES += $(PEER_PACKAGES)
HAS_PEERS = $(shell pkg-config --exists m4ri fflas-ffpack openblas 2>/dev/null && \
  $(CXX) $(CPPFLAGS) -E -include flint/flint.h -x c++ /dev/null >/dev/null 2>&1 && echo yes)

WORKERS := experiments/peers/workers
WORKER_MAIN := $(BUILD)/obj/$(WORKERS)/main.o

M4RI_FLAGS = -DM4RI_VERSION='"$(shell pkg-config --modversion m4ri 2>/dev/null)"'
FLAGS.$(WORKERS)/m4ri = $(M4RI_FLAGS)
PEER_LIBS.m4ri := -lm4ri
PEER_LIBS.flint := -lflint -lgmp
PEER_LIBS.fflas = $(shell pkg-config --libs openblas givaro)

# FFLAS's element types. The driver tries each one that can hold p.
FFLAS_TYPES := float double int64 balanced-float balanced-double balanced-int64 integer
FIELD.float := Modular<float>
FIELD.double := Modular<double>
FIELD.int64 := Modular<int64_t>
FIELD.balanced-float := ModularBalanced<float>
FIELD.balanced-double := ModularBalanced<double>
FIELD.balanced-int64 := ModularBalanced<int64_t>
FIELD.integer := Modular<Integer>
fflas_flags = -DFFLAS_FIELD='$(FIELD.$1)' -DFFLAS_FIELD_NAME='"$(FIELD.$1)"' \
  $(if $(filter integer,$1),-DFFLAS_MULTIPRECISION)
FLAGS.$(WORKERS)/fflas := $(call fflas_flags,balanced-float)

MARCH.native := -march=native
MARCH.avx2 := -march=haswell

# Not through $(SETTINGS): these take minutes to compile, and use none of the project's flags.
define peer_worker # ISA, program, source, flags
$(BUILD)/obj/peers/$1/$2.o: $(WORKERS)/$3.cpp $(WORKERS)/protocol.hpp
	@mkdir -p $$(@D)
	$$(call show,CXX,$$@) $$(CXX) -std=c++20 -I. -O3 -DNDEBUG $(MARCH.$1) $$(CPPFLAGS) $4 -c $$< -o $$@

$(BUILD)/peers/$1/$2: $(BUILD)/obj/peers/$1/$2.o $(WORKER_MAIN)
	@mkdir -p $$(@D)
	$$(LINK) $$(PEER_LIBS.$3)

PEER_WORKERS.$1 += $(BUILD)/peers/$1/$2
endef

$(foreach isa,native avx2, \
  $(eval $(call peer_worker,$(isa),m4ri,m4ri,$$(M4RI_FLAGS))) \
  $(eval $(call peer_worker,$(isa),flint,flint,)) \
  $(foreach type,$(FFLAS_TYPES), \
    $(eval $(call peer_worker,$(isa),fflas-$(type),fflas,$(call fflas_flags,$(type))))))

CHOSEN_WORKERS = $(PEER_WORKERS.native) \
  $(if $(and $(IS_X86),$(filter all avx2,$(subst $(comma), ,$(SUITES)))),$(PEER_WORKERS.avx2))
