"""The paper's forecast: each door's expected flow, rectified."""
