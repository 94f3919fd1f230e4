"""The paper's study: tune on each recording, and test on the others."""
