import pytest

from tests.service.sites import Site


@pytest.fixture
def site(tmp_path):
    site = Site(tmp_path / "site")
    yield site
    site.kill()
    print(site.log.read_text()[-5000:] if site.log.exists() else "")
