"""A whole rubble mound through its life: from recorded storms to a section, its risks and its cost."""
