import pytest
from pydantic import ValidationError

from waverisk.api.settings import Settings


def test_lists_come_comma_separated_from_the_environment(monkeypatch):
    monkeypatch.setenv("WAVERISK_API_KEYS", "123, second-secret,")
    monkeypatch.setenv("WAVERISK_CORS_ORIGINS", "HTTPS://Portal.example:443/,http://localhost:3000")
    monkeypatch.setenv("WAVERISK_PORT", "")
    settings = Settings()
    assert [key.get_secret_value() for key in settings.api_keys] == ["123", "second-secret"]
    assert settings.cors_origins == ["https://portal.example", "http://localhost:3000"]
    assert settings.port == 8000
    assert "second-secret" not in repr(settings) + settings.model_dump_json()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"api_keys": "my secret"}, "without spaces"),
        ({"cors_origins": "portal.example"}, "not an origin"),
        ({"cors_origins": "https://portal.example/app"}, "not an origin"),
        ({"cors_origins": "https://a.example; script-src *"}, "not an origin"),
        ({"cors_origins": "*"}, "needs API keys"),
        ({"allowed_hosts": "waves.example:8000"}, "not a host name"),
    ],
)
def test_a_wrong_setting_is_explained_without_showing_keys(given, cause):
    with pytest.raises(ValidationError, match=cause) as refusal:
        Settings(**given)
    assert "my secret" not in str(refusal.value)
