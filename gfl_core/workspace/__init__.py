"""What is kept on disk: uploads, data sets, projects and jobs."""
