"""The paper's studies, for any plant. Each is a workflow whose runs are independent."""
