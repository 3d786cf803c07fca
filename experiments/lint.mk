# clang-tidy spends most of its time in the standard headers, so it reads the driver's sources as
# one file, and its tests as another. The name UnifiedSource makes the analyser enter each of them.

UNIFIED.driver := $(patsubst $(BUILD)/obj/%.o,%.cpp,$(DRIVER_OBJECTS))
UNIFIED.tests := $(call sources_in,tests/experiments)

define unified_tidy # name
$(patsubst %.cpp,$(BUILD)/tidy/%.ok,$(UNIFIED.$1)): $(BUILD)/tidy/$(BUILD)/generated/UnifiedSource-$1.ok
	@mkdir -p $$(@D) && touch $$@

$(BUILD)/generated/UnifiedSource-$1.cpp: $(UNIFIED.$1)
	@mkdir -p $$(@D)
	@printf '#include "%s"  // NOLINT(bugprone-suspicious-include)\n' $$^ > $$@
endef

$(foreach name,driver tests,$(eval $(call unified_tidy,$(name))))

# At its usual depth the analyser would spend minutes inside GoogleTest, Boost and FFLAS.
SHALLOW_ANALYSIS := -Xclang -analyzer-config -Xclang mode=shallow
$(BUILD)/tidy/$(BUILD)/generated/%.ok: PROJECT_FLAGS += $(SHALLOW_ANALYSIS)
$(BUILD)/tidy/experiments/peers/workers/%.ok: PROJECT_FLAGS += $(SHALLOW_ANALYSIS)
