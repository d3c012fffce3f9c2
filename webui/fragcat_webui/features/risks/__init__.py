"""A curve's risk at a site, and fitting a site's hazard."""
